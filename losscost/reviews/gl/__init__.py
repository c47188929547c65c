"""General liability basic limit loss costs."""

from losscost.reviews.common.left_out import LEFT_OUT
from losscost.reviews.gl import indication, inputs
from losscost.reviews.gl.settings import GlSettings
from losscost.reviews.steps import Kind, Summary

# The class steps append here: `*classes.STEPS`, `*classes.CHECKS` and `summary=classes.SUMMARY`.
KIND = Kind(
    name="gl",
    title="General liability basic limit loss costs",
    settings=GlSettings,
    steps=(),
    summary=Summary(indication.STATEWIDE_INDICATION, {"segment": "mc"}, selected="indicated_change"),
    checks=(),
    record_tables=(inputs.EXPOSURE_BASES, inputs.DEDUCTIBLE_DISCOUNTS, LEFT_OUT),
)
