import pytest

from methods.rounding import fixed, significant


@pytest.mark.parametrize(
    ("value", "places", "text"),
    [(0.5, 0, "1"), (2.5, 0, "3"), (-2.5, 0, "-3"), (2.675, 2, "2.68"), (1.005, 2, "1.01"), (-0.004, 2, "0.00")],
)
def test_a_half_rounds_away_from_zero_as_it_is_written(value, places, text):
    assert fixed(value, places) == text


@pytest.mark.parametrize(("value", "text"), [(196403.4, "196403"), (0.00123456, "0.001235"), (21.2, "21.20"), (0, "0")])
def test_four_figures_are_shown_with_no_exponent(value, text):
    assert significant(value) == text
