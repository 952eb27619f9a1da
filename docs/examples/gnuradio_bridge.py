#!/usr/bin/env python3
"""Serves a two-channel radio to RaTestbed's `text` receiver. hil-configs/gnuradio.toml is a rig file for it.

Channel 0 hears the array, and channel 1 a sample of the source. A reading is their ratio, so the source need not
share the radio's clock. For a radio other than a USRP, change main().
"""

import argparse
import functools
import socketserver
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio import gr

TUNING_DELAY_S = 0.2  # for both channels' commands to reach the radio, and again for its oscillators to settle
MIN_CARRIER_SHARE = 0.9  # of the reference's power: about 10 dB over its noise


class NoReading(Exception):
    """Says why the samples give no ratio."""


@dataclass(frozen=True)
class Reference:
    """What tells the source's sample from noise. With the source off, the ratio of two noises passes for a level."""

    min_dbfs: float = -70  # ten steps of a 16-bit sample: anything weaker may be the radio's own spur
    steady: bool = True  # the source is a carrier

    def check(self, power: float, squared_power: float) -> None:
        """Takes the means of |x|^2 and |x|^4 over the reference's samples."""
        if not power >= 10 ** (self.min_dbfs / 10):
            raise NoReading("no reference signal: switch the source on, or raise --gain-db")
        # The M2M4 estimate: a carrier of power S in Gaussian noise has S^2 = 2 M2^2 - M4.
        if self.steady and 2 * power**2 - squared_power < (MIN_CARRIER_SHARE * power) ** 2:
            raise NoReading("the reference is noise: switch the source on, or give --modulated")


CARRIER = Reference()


class Ratio(gr.sync_block):  # type: ignore[misc]  # GNU Radio has no types
    """Throws samples away until a reading is asked for, so that none pile up in the buffers."""

    def __init__(self) -> None:
        super().__init__("ratio", [np.complex64, np.complex64], None)
        self.lock = threading.Lock()
        self.done = threading.Event()
        self.wanted = 0
        self.product, self.power, self.squared_power = 0j, 0.0, 0.0

    def work(self, inputs: list[Any], outputs: list[Any]) -> int:
        with self.lock:
            if self.wanted > 0:
                array, reference = (channel[: self.wanted] for channel in inputs)
                powers = np.abs(reference).astype(float) ** 2
                self.product += complex(np.vdot(reference, array))
                self.power += float(powers.sum())
                self.squared_power += float(powers @ powers)
                self.wanted -= len(array)
                if self.wanted == 0:
                    self.done.set()
        return len(inputs[0])

    def measure(self, samples: int, expected: Reference = CARRIER) -> complex:
        with self.lock:
            self.done.clear()
            self.wanted, self.product, self.power, self.squared_power = samples, 0, 0, 0
        if not self.done.wait(timeout=2):
            raise NoReading("no samples come from the radio")
        expected.check(self.power / samples, self.squared_power / samples)
        return self.product / self.power


def serve(
    graph: Any,
    array: Any,
    reference: Any,
    tune: Callable[[float], float],
    port: int,
    samples: int,
    latency_s: float,
    expected: Reference = CARRIER,
) -> None:
    """Runs the flow graph and answers on 127.0.0.1. `array` and `reference` are its two streams.

    `tune` gives the frequency that the radio has taken.
    """
    ratio = Ratio()
    graph.connect(array, (ratio, 0))
    graph.connect(reference, (ratio, 1))

    def answer(words: list[str]) -> str:
        if words == ["ID?"]:
            return "GNU Radio bridge"
        if len(words) == 2 and words[0] == "FREQ" and words[1].isdecimal():
            hertz = float(words[1])
            # UHD takes a frequency beyond the radio's range as the nearest that it has.
            taken = tune(hertz)
            return "OK" if abs(taken - hertz) <= 1e-6 * hertz else f"ERR the radio tuned to {taken:.0f} Hz"
        if words == ["READ?"]:
            # The samples that are on their way from the radio were taken before this request.
            time.sleep(latency_s)
            try:
                value = ratio.measure(samples, expected)
            except NoReading as cause:
                return f"ERR {cause}"
            return f"{value.real:.6e},{value.imag:.6e}"
        return "ERR unknown command"

    class Handler(socketserver.StreamRequestHandler):
        def handle(self) -> None:
            for line in self.rfile:
                self.wfile.write(f"{answer(line.decode('ascii', 'replace').split())}\n".encode())

    socketserver.TCPServer.allow_reuse_address = True
    with socketserver.TCPServer(("127.0.0.1", port), Handler) as server:
        graph.start()
        print(f"tcp://127.0.0.1:{server.server_address[1]}", flush=True)
        server.serve_forever()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="", help="UHD's device arguments, such as type=b200")
    parser.add_argument("--gain-db", type=float, default=30)
    parser.add_argument("--rate-hz", type=float, default=1e6)
    parser.add_argument("--samples", type=int, default=10_000, help="in one reading")
    parser.add_argument("--latency-ms", type=float, default=50, help="longer than samples take to get here")
    parser.add_argument("--min-reference-dbfs", type=float, default=CARRIER.min_dbfs, help="a weaker one gives no reading")
    parser.add_argument("--modulated", action="store_true", help="the source is no carrier, so only its level tells it from noise")
    parser.add_argument("--port", type=int, default=5026)
    options = parser.parse_args()

    from gnuradio import uhd

    radio = uhd.usrp_source(options.device, uhd.stream_args("fc32", channels=[0, 1]))
    radio.set_samp_rate(options.rate_hz)

    # Tuning may change the phase between the channels, so a client that connects again must not cause it.
    @functools.lru_cache(maxsize=1)
    def tune(hertz: float) -> float:
        radio.set_command_time(radio.get_time_now() + uhd.time_spec(TUNING_DELAY_S))
        for channel in (0, 1):
            # The oscillator is set aside, so that its own leak falls outside the band.
            radio.set_center_freq(uhd.tune_request(hertz, options.rate_hz), channel)
        radio.clear_command_time()
        time.sleep(2 * TUNING_DELAY_S)
        for channel in (0, 1):
            radio.set_gain(options.gain_db, channel)
        return float(radio.get_center_freq(0))

    expected = Reference(options.min_reference_dbfs, steady=not options.modulated)
    serve(gr.top_block(), (radio, 0), (radio, 1), tune, options.port, options.samples, options.latency_ms / 1000, expected)


if __name__ == "__main__":
    main()
