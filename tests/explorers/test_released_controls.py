"""An explorer of the first release takes every argument and every value that it took then."""

import json
from pathlib import Path

import pytest

from queuecraft.explorers import kit
from tests.explorers.released_controls import described, every_explorer

RELEASED = json.loads(Path(__file__).with_name("released_controls.json").read_bytes())


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_explorer_keeps_its_arguments_and_their_values(name):
    explorer = dict(every_explorer())[name]
    assert RELEASED[name].keys() <= described(explorer).keys()
    for argument, record in RELEASED[name].items():
        if record is None:
            continue
        fields = dict(record)
        kind, control = getattr(kit, fields.pop("kind")), explorer.controls[argument]
        # A Slider's widget takes values between its stops, which that of Steps refuses.
        assert isinstance(control, kind), argument
        start = {} if kind is kit.Choice else {"start": control.start}
        assert set(kind("", **fields, **start).values) <= set(control.values), argument
