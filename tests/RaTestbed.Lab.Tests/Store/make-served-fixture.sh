#!/bin/sh
# Writes an archive to standard output: a store that the given ratestbed makes through real drivers, with
# finished and interrupted jobs of each kind, and every export of every job. Keep one for each release:
#   make-served-fixture.sh /path/to/ratestbed > served-0.2.0.tar.gz
# The rig has no coupling, so that a later simulator is the same rig even if its model of coupling is another.
set -eu
tool=$(realpath "$1")
folder=$(mktemp -d)
server=
trap 'kill $server; rm -r "$folder"' EXIT
cd "$folder"
cat >source.toml <<RIG
name = "served"
frequency_hz = 2.4e9
array = { elements = 3, spacing_wavelengths = 0.5 }
links.board = { address = "/dev/null", timeout_ms = 5000, boot_ms = 0 }
links.meter = { address = "tcp://127.0.0.1:1", timeout_ms = 5000 }
links.probe = { address = "tcp://127.0.0.1:2", timeout_ms = 5000 }
links.generator = { address = "tcp://127.0.0.1:3", timeout_ms = 5000 }
probe = { driver = "rotctld", link = "probe", settle_ms = 0 }
source = { driver = "scpi", link = "generator", power_dbm = -10 }
receiver = { driver = "scpi", link = "meter", read = "READ?", isotropic_dbm = -45 }
phase_shifters = [{ driver = "text", link = "board", bits = 6, set = "SHIFT {element} {code}", ok = "OK" }]
attenuators = [{ driver = "text", link = "board", bits = 6, step_db = 0.5, set = "DAMP {element} {code}", ok = "OK" }]

[simulation]
coupling = 0
noise_db = 0.02
floor_dbm = -110
backlash_deg = 0
drift_db_per_hour = 0
drift_deg_per_hour = 0

[[rotators]]
driver = "text"
link = "board"
min_deg = -90
max_deg = 90
settle_ms = 0
move = "TURN {element} {degrees}"
position = "ANGLE? {element}"
stop = "HALT"
ok = "OK"
RIG
"$tool" simulate --rig source.toml --out rig.toml --speed 1000 >&2 &
server=$!
until [ -s rig.toml ]; do sleep 0.2; done
{
    "$tool" calibrate --rig rig.toml
    "$tool" run --rig rig.toml --signals 60 --interferers 115..120
    "$tool" sweep --rig rig.toml --step 30
    "$tool" calibrate --rig rig.toml --check
    "$tool" calibrate --rig rig.toml --only receiver,rotators
    "$tool" patterns --rig rig.toml --step 45
    "$tool" run --rig rig.toml --signals 70 --scheme ra,foa
    python3 - "$tool" <<'PYTHON'
import sqlite3, subprocess, sys, time
store = sqlite3.connect("ratestbed-data/runs.sqlite")
for readings, words in ((30, "run --signals 70 --interferers 130"), (3, "calibrate --check"),
                        (20, "sweep --signals 70 --interferers 130"), (330, "calibrate")):
    last, = store.execute("SELECT max(number) FROM jobs").fetchone()
    job = subprocess.Popen([sys.argv[1], *words.split(), "--rig", "rig.toml"])
    taken = "SELECT count(*) FROM readings WHERE job > ?"
    while job.poll() is None and store.execute(taken, [last]).fetchall()[0][0] < readings:
        time.sleep(0.002)
    job.terminate()
    job.wait()
store.close()
PYTHON
} >&2
mkdir exports
"$tool" runs list --json >exports/list.json
for job in $(seq 13); do
    "$tool" runs export "$job" --format json >"exports/$job.json"
    [ "$job" = 7 ] || "$tool" runs export "$job" --format csv >"exports/$job.csv"
    [ "$job" -gt 9 ] || "$tool" runs export "$job" --format results >"exports/$job.results"
done
tar --owner=0 --group=0 --numeric-owner -cf - source.toml exports ratestbed-data/runs.sqlite | gzip -9n
