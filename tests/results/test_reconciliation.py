from losscost.results.reconciliation import reconcile
from losscost.results.tables import number_text


def test_each_verdict(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "index.toml").write_text('[t]\nkeys = ["k"]\ntolerance.x = { absolute = 0.02, why = "" }\n')
    (tmp_path / "t.csv").write_text("k,x,flag\n01,1.23,U\n02,1.23,\n03,1.23,L\n04,1.23,\n")
    (tmp_path / "out" / "t.csv").write_text("k,x,flag\n01,1.2349,u\n02,1.25,\n03,1.26,U\n")
    outcome = reconcile(tmp_path, tmp_path / "out")
    assert outcome.total == {"exact": 2, "tolerated": 1, "missed": 2, "absent": 1}
    assert outcome.misses[0] == "t 03 x: printed 1.23, got 1.26" and not outcome.passed


def test_numbers_keep_their_decimals_and_lose_their_noise():
    assert [number_text(x, 3) for x in (0.99, 1.006 - 1, 1 / 3, float("nan"))] == [
        "0.990",
        "0.006",
        "0.333333333333",
        "",
    ]
    assert float(number_text(1 / 3, 3, exact=True)) == 1 / 3
