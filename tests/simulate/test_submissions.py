from pathlib import Path

import pytest

from losscost.simulate import simulate
from tests.simulate.plain import Book


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    return Book(simulate(tmp_path_factory.mktemp("small"), 20_011, 3, "all"))


@pytest.fixture(params=["book", "small"])
def either(request):
    return request.getfixturevalue(request.param)


def files(book):
    return book.query("""
        select filename, count(*) as records, count(*) filter (faulty) as rejected,
            coalesce(sum(abs(dollars)) filter (faulty), 0) as rejected_dollars, sum(dollars) as dollars
        from (select filename, faulty, premium as dollars from all_premium
            union all select filename, faulty, paid_indemnity from all_losses)
        group by all""")


def test_the_records_number_exactly_what_was_asked(book, small):
    assert files(book)["records"].sum() == 500_001
    assert files(small)["records"].sum() == 20_011


def test_the_list_of_submissions_counts_every_file_and_fault(either):
    found = {Path(row.filename).name: (row.records, row.rejected) for row in files(either).itertuples()}
    assert found == {
        row.file: (row.records, row.rejected) for row in either.truth("submissions").itertuples()
    }


def test_faults_leave_every_file_far_inside_the_tolerance(either):
    faulty = files(either).query("rejected > 0")
    assert len(faulty) > 10
    assert (faulty["rejected"] <= 0.02 * faulty["records"]).all()
    assert (faulty["rejected_dollars"] <= 0.02 * faulty["dollars"]).all()


def test_a_file_holds_one_company_and_one_accounting_quarter(book):
    for kind in ("premium", "losses"):
        quarter = "year(accounting_date) || 'q' || quarter(accounting_date)"
        name = f"lower(company) || '_{kind}_' || {quarter} || '.csv'"
        assert book.count(f"from all_{kind} where not ends_with(filename, {name})") == 0
        assert (
            book.count(f"from all_{kind} where accounting_date > '{book.settings['gl']['evaluation_date']}'")
            == 0
        )


OFFENDERS = {
    "a loss with no policy in force": """
        select occurrence_id from losses left join premium p using (company, policy_id, line, coverage)
        group by occurrence_id, accident_date
        having coalesce(sum(exposure / (expiration_date - effective_date))
            filter (accident_date >= effective_date and accident_date < expiration_date), 0) < 1e-4""",
    "a negative reserve": """
        from losses window so_far as (partition by occurrence_id, loss_type order by accounting_date)
        qualify least(sum(reserve_indemnity) over so_far, sum(reserve_alae) over so_far) < 0""",
    "paid above the limit": """
        from losses
        qualify sum(paid_indemnity) over (partition by occurrence_id order by accounting_date) > "limit" """,
    "an occurrence with two dates or policies": """
        select occurrence_id from losses group by all
        having count(distinct (accident_date, policy_id)) > 1""",
    "a policy with two sets of terms": """
        select policy_id from premium group by all
        having count(distinct (coverage, class_code, state, "limit")) > 1""",
    "repeated premium": "from premium except all select distinct * from premium",
    "repeated losses": "from losses except all select distinct * from losses",
    "fringe under a deductible": "from losses where loss_type = 'fringe' and deductible > 0",
    "expense on medical payments": """
        from losses where loss_type = 'med_pay' and (paid_alae <> 0 or reserve_alae <> 0)""",
}


@pytest.mark.parametrize("rule", OFFENDERS)
def test_sound_records_agree_with_one_another(book, rule):
    assert book.count(OFFENDERS[rule]) == 0


FEATURES = {
    "audits": "from premium where accounting_date > expiration_date and premium > 0",
    "return audits": "from premium where accounting_date > expiration_date and premium < 0",
    "cancellations": "from premium where accounting_date = effective_date and premium < 0",
    "excess losses": "from losses where attachment > 0 and paid_indemnity > 0",
    "losses at the limit": 'from losses where paid_indemnity = "limit"',
    "salvage": "from losses where paid_indemnity < 0",
    "revisions": "from losses where reserve_indemnity < 0 and paid_indemnity = 0",
    "late reports": """
        select 1 from losses group by occurrence_id having min(accounting_date - accident_date) > 365""",
    "two loss types": "select 1 from losses group by occurrence_id having count(distinct loss_type) = 2",
    "former package factors": "from premium where package_factor is not null",
}


@pytest.mark.parametrize("feature", FEATURES)
def test_the_book_has_what_real_books_have(book, feature):
    assert book.count(FEATURES[feature]) >= 20


def test_every_jurisdiction_has_exposure_in_every_reviewed_year(tmp_path):
    book = Book(simulate(tmp_path, 200_000, 11, "all"))
    cells = book.cells().query("loss_cost > 0")
    years = cells.groupby(["state", "segment", "coverage"])["accident_year"].nunique()
    assert len(years) == 52 * 16
    assert (years.drop(["crime", "fidelity"], level="segment") == 5).all()
    monoline = cells.query("coverage == 'premises' and type_of_policy == '10'")
    assert monoline[monoline["accident_year"] == book.latest].groupby(["state", "segment"]).ngroups == 52 * 2
