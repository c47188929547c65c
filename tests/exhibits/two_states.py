"""The auto filing as a review of two states with the same data."""

from dataclasses import replace

import pandas as pd

from losscost.reviews.calculation import Calculation


def as_two_states(calculation, states, *overrides):
    def doubled(frames):
        copies = {
            name: [frame, frame[frame[key] == "SD"].assign(**{key: "ND"})]
            for name, frame in frames.items()
            for key in ("state", "region")
            if key in frame
        }
        return frames | {name: pd.concat(pair, ignore_index=True) for name, pair in copies.items()}

    inputs = calculation.inputs.with_settings(
        [f"states={states}", "state.ND.prior_effective_date=2019-07-01", *overrides]
    )
    return Calculation(replace(inputs, tables=doubled(inputs.tables), given=doubled(inputs.given)))
