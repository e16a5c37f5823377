"""On each Python and platform that the README names, the pins are whole and need no compiler."""

import pytest
from environments import PINS, resolved

pytestmark = [pytest.mark.slow, pytest.mark.network]

PYTHONS = ["3.11.0", "3.11.9", "3.12", "3.13", "3.14", "3.15"]
PLATFORMS = [
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
]


@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_pins_resolve_to_wheels(python, platform):
    target = ["--python-version", python, "--python-platform", platform]
    needed = resolved(*target, "--only-binary=:all:", "-c", PINS, MACOSX_DEPLOYMENT_TARGET="13.0")
    pinned = {line.split()[0] for line in PINS.read_text(encoding="utf-8").splitlines()}
    assert len(needed) > 100 and set(needed) <= pinned
