import doc_tables
import pytest
import stored
from simulations import SCENARIOS
from studies import SCORED

PAGE = "Before.\n<!-- results: studies -->\nold\n<!-- end of results -->\nAfter.\n"


@pytest.mark.parametrize("page", doc_tables.PAGES, ids=lambda page: page.name)
def test_the_docs_tables_are_current(page):
    text = page.read_text("utf-8")
    assert "studies" in [match[2] for match in doc_tables.MARKED.finditer(text)]
    if not stored.FOLDER.is_dir():
        pytest.skip("there are no results: run `make accuracy`")
    assert text == doc_tables.rewritten(text, stored.FOLDER), "Run `make accuracy-tables`."


def test_the_stored_results_leave_nothing_out():
    if not stored.FOLDER.is_dir():
        pytest.skip("there are no results: run `make accuracy`")
    for part, names in (("layouts", SCORED), ("planted", SCORED), ("simulations", SCENARIOS)):
        assert set(stored.read(stored.FOLDER, part).iloc[:, 0]) == set(names), part


def test_the_best_peer_is_not_known_to_erase_the_change():
    best = doc_tables.best_peers(doc_tables.peer_scores())
    assert set(best.index) == set(SCORED)
    # batch-normalizer leaves less noise on all three, and keeps 0.85 or less. tiger's is unknown.
    assert [*best.peer[["lipids", "sperfect", "prometis"]]] == [
        "tiger",
        "pi-metaboqc",
        "regression",
    ]


def test_a_table_is_made_from_the_results(tmp_path):
    assert doc_tables.rewritten(PAGE, tmp_path) == PAGE
    # Twice and an eighth of the best peers' noise: the geometric mean is a half.
    for name, noises in (("fabry", [0.806, 1.006]), ("lipids", [0.321 / 8])):
        rows = [{"layout": "unchanged", "raw": 0.7, "noise": noise} for noise in noises]
        kept = [("random", 0.9), ("random", 1.0), ("runs", 0.8), ("sorted", 0.4)]
        rows += [{"layout": layout, "kept": share} for layout, share in kept]
        stored.replace(tmp_path, "layouts", name, [{"study": name} | row for row in rows])
    page = doc_tables.rewritten(PAGE, tmp_path)
    fabry = "| fabry | 0.700 | 0.453 pqn | 0.906 | 2.00 | 0.95 | 0.80 | 0.40 | 0.92 / 0.91 / 0.90 |"
    assert fabry in page
    assert "| Geometric mean of 2 |  |  |  | 0.50 |" in page
    assert page.index("Before.") < page.index("lipids") < page.index("fabry") < page.index("After.")
    assert "old" not in page
    assert doc_tables.rewritten(page, tmp_path) == page
