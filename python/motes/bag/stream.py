"""The reader's main program. It writes to standard output what src/formats/robot/bag.c reads."""

import signal
import struct
import sys
from contextlib import ExitStack
from enum import IntEnum
from pathlib import Path
from typing import BinaryIO

import numpy as np

from motes.bag.frames import is_map
from motes.bag.geometry import Transform
from motes.bag.messages import Decoder, Unreadable, frame_name
from motes.bag.pairing import PosedScan, posed_scans
from motes.bag.plan import Choices, Plan, make_plan
from motes.bag.records import SECOND, BagError
from motes.bag.storage import Bag, absolute

PACKET = struct.Struct("=II")
"""Every packet begins with its kind and the size of the rest."""
SCAN_HEAD = struct.Struct("=12d2I")
"""Stamp, progress, odometry, mount, limits, laser, upside down. The ranges follow, as doubles."""

_MOST_READINGS = 1 << 20
_MOST_WARNINGS = 10
_LONGEST_ERROR = 1500
"""Bytes. The library cuts messages that are much longer."""


class Kind(IntEnum):
    """Kinds of packet. Their numbers change with any change to the layout."""

    READY = 0x4D420100
    SCAN = READY + 1
    WARNING = READY + 2
    SKIPPED = READY + 3
    ERROR = READY + 4
    END = READY + 5


def _mount(text: str) -> Transform:
    try:
        return Transform.from_plane(*map(float, text.split(",")))
    except (TypeError, ValueError):
        raise BagError(f"--mount needs X,Y,YAW or X,Y,YAW,ROLL, not {text!r}") from None


def _choices(words: list[str]) -> Choices:
    """Read the command's flags, which arrive as pairs of a name and a value."""

    def values(flag: str) -> list[str]:
        return [value for name, value in zip(words[::2], words[1::2], strict=True) if name == flag]

    choices = Choices(
        scan_topics=[absolute(topic) for topic in values("scan-topic")],
        tf_topics=[absolute(topic) for topic in values("tf-topic")],
        odom_topic=next(map(absolute, values("odom-topic")), None),
        odom_frame=next(map(frame_name, values("odom-frame")), None),
        base_frame=next(map(frame_name, values("base-frame")), None),
        mounts=[_mount(text) for text in values("mount")],
    )
    if is_map(choices.odom_frame or ""):
        raise BagError(f"poses in {choices.odom_frame} are another localizer's, not odometry")
    return choices


def _describe(plan: Plan) -> str:
    topics = ", ".join(dict.fromkeys(laser.topic for laser in plan.lasers))
    return f"localizing {plan.robot.base} with {topics}, and odometry from {plan.robot.describe()}"


class _Sender:
    def __init__(self, output: BinaryIO) -> None:
        self.output = output
        self.scans = 0
        self.skipped = 0

    def send(self, kind: Kind, content: bytes = b"") -> None:
        self.output.write(PACKET.pack(kind, len(content)) + content)

    def send_text(self, kind: Kind, text: str) -> None:
        self.send(kind, text.encode(errors="replace")[: 1 << 16])
        self.output.flush()

    def warn(self, text: str) -> None:
        self.send_text(Kind.WARNING, text)

    def fail(self, text: str) -> None:
        if len(text.encode(errors="replace")) > _LONGEST_ERROR:
            text, *lines = text.split("\n")
            for line in lines:
                self.warn(line.strip())
            text += " (listed above)"
        self.send_text(Kind.ERROR, text)

    def skip(self, message: Unreadable) -> None:
        self.skipped += 1
        text = (
            f"skipped a message of {message.topic} at {message.time / SECOND:.3f}: {message.cause}"
        )
        self.send_text(Kind.SKIPPED, text if self.skipped <= _MOST_WARNINGS else "")
        if self.skipped == _MOST_WARNINGS + 1:
            self.warn("further skipped messages are only counted")

    def send_scan(self, posed: PosedScan, total: int) -> None:
        scan = posed.scan
        if len(scan.ranges) > _MOST_READINGS:
            self.skip(Unreadable(scan.topic, scan.time, f"over {_MOST_READINGS} readings"))
            return
        self.scans += 1
        head = SCAN_HEAD.pack(
            scan.stamp / SECOND,
            self.scans / max(total, self.scans),
            *posed.odometry.planar(),
            *posed.mount.planar(),
            *scan.limits,
            posed.laser,
            posed.mount.uprightness() < 0,
        )
        with np.errstate(invalid="ignore"):  # Widening a signalling NaN would print a warning.
            self.send(Kind.SCAN, head + scan.ranges.astype(float).tobytes())

    def send_bag(self, bag: Bag, choices: Choices) -> None:
        decoder = Decoder(bag)
        plan = make_plan(decoder, choices)
        for warning in plan.warnings:
            self.warn(warning)
        self.send_text(Kind.READY, _describe(plan))
        total = sum(bag.counts[topic] for topic in {laser.topic for laser in plan.lasers})
        for item in posed_scans(decoder, plan):
            if isinstance(item, Unreadable):
                self.skip(item)
            else:
                self.send_scan(item, total)
        if self.scans == 0:
            raise BagError("no scan has odometry at its stamp; are they stamped by the same clock?")


def send_bag(path: Path, words: list[str], output: BinaryIO) -> None:
    """Write a bag's stream, which ends with END or with ERROR."""
    sender = _Sender(output)
    try:
        with ExitStack() as cleanup:
            choices = _choices(words)
            sender.send_bag(Bag(path, cleanup, sender.warn), choices)
        sender.send_text(Kind.END, "")
    except (BagError, OSError) as error:
        sender.fail(str(error))


def main() -> None:
    """Take the bag's path and the flags from the command line."""
    # The command sends SIGTERM once it has read enough. Unwinding removes the temporary files.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        with open(sys.stdout.fileno(), "wb", closefd=False) as output:
            send_bag(Path(sys.argv[1]), sys.argv[2:], output)
    except BrokenPipeError:
        pass
