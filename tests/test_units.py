import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from service.values import units

REGISTRY = pint.UnitRegistry()
PINT_NAMES = {
    "kpsi": "ksi",
    "МПа": "MPa",
    "мм": "mm",
    "lb": "lbf",
    "C": "degC",
    "F": "degF",
    "°": "degree",
    "µin": "uin",
}


def in_pint(name):
    return "*".join(PINT_NAMES.get(part, part) for part in name.split("·"))


@pytest.mark.parametrize(
    ("dimension", "name"), [(one, name) for one in units.DIMENSIONS for name in one.scales], ids=str
)
def test_every_unit_converts_as_pint_does(dimension, name):
    expected = REGISTRY.Quantity(12.5, in_pint(name)).to(in_pint(dimension.default)).magnitude
    assert units.parse(f"12.5 {name}", dimension) == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12Nm", 12),
        ("−1,5 N.m", -1.5),
        ("1 250,5 n*m", 1250.5),
        ("1,250.5", 1250.5),
        ("1.250", 1.25),
        ("2e3 Nmm", 2),
        (" .5 kN·m ", 500),
    ],
)
def test_reads_quantities_as_people_type_them(text, expected):
    assert units.parse(text, units.MOMENT) == expected


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1,080", "1.2.3", "1 2", "1/2 N*m", "12 MPa", "5 mN·m", "1_000", "٣", "9" * 100]
)
def test_refuses_what_is_unclear(text):
    with pytest.raises(ValueError, match="'"):
        units.parse(text, units.MOMENT)


def test_a_trailing_minus_is_not_dropped():
    with pytest.raises(ValueError, match="plain number"):
        units.parse("0.5-", units.NUMBER)


@settings(max_examples=1500)
@given(st.text(max_size=30) | st.text("0123456789.,' -−+eEkNmMPa*\x00\u00a0", max_size=14))
def test_any_text_is_a_number_or_a_clear_error(text):
    try:
        value = units.parse(text, units.STRESS)
    except ValueError as error:
        assert str(error).startswith("'")
    else:
        assert value == value
