"""Designs weights for the array as it really is, and has the rig set and check them. Needs only the standard library.

With `ratestbed` on the path: python3 own_design.py [--rig rig.toml]
"""

import json
import math
import subprocess
import sys
from pathlib import Path
from typing import Any

SIGNAL, INTERFERER = 60, 100
RUN = ["run", "--signals", str(SIGNAL), "--interferers", str(INTERFERER), *sys.argv[1:]]


def ratestbed(*words: str) -> Any:
    done = subprocess.run(["ratestbed", *words, "--json"], stdout=subprocess.PIPE, check=False)
    if done.returncode > 1:  # 1 is a verdict other than pass
        sys.exit(done.returncode)
    return json.loads(done.stdout)


def inner(a: list[complex], b: list[complex]) -> complex:
    return sum(x.conjugate() * y for x, y in zip(a, b))


# 1. A run chooses the rotations, and identifies each element's response there.
array = ratestbed("runs", "export", ratestbed(*RUN)["id"], "--format", "responses")

# 2. Your algorithm. This one forces a zero. Dividing by the root of each cost makes the gain |v^H g|^2 / |v|^2.
roots = [math.sqrt(cost) for cost in array["weight_costs"]]
g = {
    toward["angle_deg"]: [complex(h["re"], h["im"]) / root for h, root in zip(toward["responses"], roots)]
    for toward in array["directions"]
}
share = inner(g[INTERFERER], g[SIGNAL]) / inner(g[INTERFERER], g[INTERFERER])
v = [wanted - share * unwanted for wanted, unwanted in zip(g[SIGNAL], g[INTERFERER])]
weights = [{"re": x.real / root, "im": x.imag / root} for x, root in zip(v, roots)]
print(f"Expected: {10 * math.log10(abs(inner(v, g[SIGNAL])) ** 2 / inner(v, v).real):.2f} dB")

# 3. The rig sets the design, and checks it with fresh readings.
Path("design.json").write_text(json.dumps({"rotations_deg": array["rotations_deg"], "weights": weights}))
for row in ratestbed(*RUN, "--design", "design.json")["directions"]:
    print(f"Measured {row['role']}: {row['measured_db']:.2f} dB at {row['angle_deg']:g} deg")
