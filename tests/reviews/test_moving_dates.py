from datetime import date

import pytest

from losscost.errors import InputError
from losscost.reviews.moving_dates import with_real_dates


def test_dates_count_from_the_day_after_the_latest_quarter():
    written = {
        "evaluation_date": " Latest",
        "effective_date": "+15 months",
        "title": "+1 month",
        "state": {"SD": {"prior_effective_date": "-9 months"}, "ND": {"prior_effective_date": "2020-01-01"}},
    }
    assert with_real_dates(written, lambda: date(2025, 12, 31), "review.toml") == {
        "evaluation_date": date(2025, 12, 31),
        "effective_date": date(2027, 4, 1),
        "title": "+1 month",
        "state": {
            "SD": {"prior_effective_date": date(2025, 4, 1)},
            "ND": {"prior_effective_date": "2020-01-01"},
        },
    }


def test_a_fixed_evaluation_may_have_relative_dates_and_asks_for_no_records():
    written = {"evaluation_date": date(2024, 6, 30), "effective_date": "+1 month"}
    assert with_real_dates(written, pytest.fail, "review.toml")["effective_date"] == date(2024, 8, 1)


@pytest.mark.parametrize("text", ["15 months", "+1 year", "latest", "+99999 months"])
def test_any_other_form_is_refused_with_the_right_one(text):
    with pytest.raises(InputError, match=r'review.toml: trend.assumed_effective_date = .*"\+15 months"'):
        written = {"evaluation_date": date(2024, 6, 30), "trend": {"assumed_effective_date": text}}
        with_real_dates(written, None, "review.toml")
