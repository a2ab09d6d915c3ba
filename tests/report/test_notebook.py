"""What a notebook shows: the HTML of each result, and the figures by name."""

import io
import subprocess
import sys
from functools import partial
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from support import edited, simulated, study_of

import peaknorm
from peaknorm import InputError, report

MARKUP = "<script>$x$&"
TAGS = {"div", "b", "ul", "li", "details", "summary", "table", "thead", "tbody", "tr", "th", "td"}
TAGS |= {"code"}
QUICK = {"jobs": 1, "design": "class"}
OF_EVALUATION = ("precision", "tests", "fold-changes", "pca", "rla", "heatmap", "drift", "removed")
FIGURES = {
    "evaluation": OF_EVALUATION,
    "choice": ("ranking", *OF_EVALUATION),
    "comparison": ("ranking", "findings"),
    "processed": ("funnel", "precision", "pca", "outliers", "standards"),
}


class Page(HTMLParser):
    """What a reader sees of an object. Any other tag or attribute fails."""

    def __init__(self, shown):
        super().__init__()
        self.source, self.text = shown._repr_html_(), ""
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        assert tag in TAGS
        assert {name for name, _ in attrs} <= {"class", "style"}

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def study():
    plain = simulated(n_features=30, n_batches=2, samples_per_batch=24, pool_every=3)
    names = {"M01": MARKUP, plain.matrix.columns[0]: f'"{MARKUP}'}
    return edited(
        plain,
        plain.matrix.rename(index=names, columns=names),
        plain.samples.rename(index=names, columns={"age": MARKUP}).replace({"B1": MARKUP}),
        plain.features.rename(index=names),
    )


@pytest.fixture(scope="module")
def results(study):
    return {
        "evaluation": peaknorm.evaluate(study, peaknorm.normalize(study, "qc-loess"), **QUICK),
        "choice": peaknorm.choose(study, skip=["gp-drift"], **QUICK),
        "comparison": peaknorm.compare(study, candidates=["pqn", "qc-loess"], **QUICK),
        "processed": peaknorm.process(study, skip=["gp-drift"], svg=True, **QUICK),
    }


@pytest.mark.parametrize("kind", FIGURES)
def test_a_result_opens_with_its_verdict(results, kind):
    page, verdict = Page(results[kind]), results[kind].verdict
    assert page.text[2:].startswith(f"{verdict.level.capitalize()}: {verdict.headline}")
    assert all(text in page.text for text in (*verdict.reasons, *verdict.warnings))


def test_a_study_shows_its_verdict_only_while_it_has_one(results):
    result = results["choice"].result
    assert Page(result).text[2:].startswith(f"{result.verdict.level.capitalize()}: ")
    assert Page(result.select(features=[MARKUP])).text.startswith("Study: 1 feature × ")


def test_users_text_stays_text(study):
    model = peaknorm.normalize(study, "pqn").model
    verdict = peaknorm.Verdict("bad", MARKUP, (MARKUP,), (MARKUP,), (MARKUP,))
    for shown, times in ((study, 3), (peaknorm.inspect(study), 1), (model, 1), (verdict, 4)):
        assert Page(shown).text.count(MARKUP) >= times


def test_the_methods_are_a_dict_that_shows_them_all():
    methods = peaknorm.methods()
    text = Page(methods).text
    assert isinstance(methods, dict)
    assert all(one.id in text and one.name in text for one in methods.values())


def test_a_study_shows_the_corner_of_its_matrix():
    text = Page(study_of([[1234567.8, np.nan], [0.012345678, 0]], batch=["a", "b"])).text
    assert "s1s2f11,234,568NaNf20.012350Sample columns: batch" in text


def test_a_large_study_shows_no_more_than_a_small_one():
    columns = {f"{n}{'x' * 500}": np.zeros(400) for n in range(200)}
    large = study_of(np.ones((3000, 400)), **columns)
    large.messages.warnings = [f"{n} {'y' * 5000}" for n in range(500)]
    assert len(Page(large).source) < 20_000


@pytest.mark.parametrize(
    ("part", "edit", "words"),
    [
        ("samples", lambda t: t.iloc[1:], "samples has no row for 1 injection, such as 's1'"),
        ("features", lambda t: t.reset_index(), "features has no row for 2 features"),
        ("samples", lambda t: pd.concat([t, t]), "2 features × 2 injections"),
        ("matrix", lambda t: t.iloc[:0, :0], "0 features × 0 injections"),
        ("matrix", lambda t: t.assign(note=MARKUP), MARKUP),
        ("matrix", lambda t: t.astype("Float64").mask(t > 3), "<NA>"),
        ("matrix", lambda t: pd.concat({"a": t}, axis=1), "2 features × 2 injections"),
        ("provenance", lambda steps: [None], "cannot be shown as it stands"),
    ],
)
def test_a_half_edited_study_still_shows(part, edit, words):
    study = study_of([[1, 2], [3, 4]], batch=["a", "b"])
    setattr(study, part, edit(getattr(study, part)))
    assert words in Page(study).text


def test_showing_needs_no_matplotlib_and_drawing_no_pyplot():
    script = """
import sys, peaknorm
study = peaknorm.simulate(n_features=12)
found = peaknorm.evaluate(study, (study.matrix ** 0.9), jobs=1)
study._repr_html_(), found._repr_html_()
assert "matplotlib" not in sys.modules
found.figure("pca")._repr_mimebundle_()
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-W", "ignore", "-c", script], check=True)


@pytest.mark.parametrize("kind", FIGURES)
def test_the_figures_are_those_of_the_report(results, kind):
    result = results[kind]
    pictures = report.document_of(result).pictures
    assert result.figure_names == FIGURES[kind]
    for name, picture in zip(FIGURES[kind], pictures, strict=True):
        figure = result.figure(name)
        assert isinstance(figure, Figure)
        assert figure.caption == picture.caption


def saved(figure, form):
    stream = io.BytesIO()
    figure.savefig(stream, format=form, metadata={"Date": None} if form == "svg" else None)
    return stream.getvalue()


def test_a_figure_neither_takes_nor_changes_the_users_settings(results):
    plain = saved(results["evaluation"].figure("pca"), "png")
    with matplotlib.rc_context({"font.size": 30, "xtick.labelsize": 20, "font.family": "serif"}):
        settings = dict(matplotlib.rcParams.copy())
        assert saved(results["evaluation"].figure("pca"), "png") == plain
        assert dict(matplotlib.rcParams.copy()) == settings


def test_saved_text_stays_text(results):
    figure = results["processed"].figure("pca")
    assert "batch <script>$…" in ElementTree.fromstring(saved(figure, "svg")).itertext()
    pdf = saved(figure, "pdf")
    assert b"/CIDFontType2" in pdf
    assert b"/Type3" not in pdf
    assert MARKUP not in figure._repr_mimebundle_()["text/html"]


def test_a_figure_in_the_users_own_pdf_takes_its_fonts(results):
    """Text that is written for one type of font is unreadable in the other."""
    files = []
    for save in (lambda figure, pdf: pdf.savefig(figure), partial(Figure.savefig, format="pdf")):
        stream = io.BytesIO()
        with PdfPages(stream, metadata={"CreationDate": None}) as pages:
            save(results["evaluation"].figure("precision"), pages)
        files.append(stream.getvalue())
    assert files[0] == files[1]


def test_editing_a_figure_changes_no_other(results):
    results["processed"].figure("funnel").axes[0].set_title("Mine", loc="left")
    assert results["processed"].figure("funnel").axes[0].get_title("left") == "Features"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("PCA", "no figure 'PCA'.*Did you mean 'pca'.*Choose from: funnel, precision"),
        ("references", "needs a reference material"),
        (["pca"], "no figure"),
    ],
)
def test_a_figure_that_is_not_there_is_refused(results, name, words):
    with pytest.raises(InputError, match=f"(?s){words}"):
        results["processed"].figure(name)


def test_each_assay_has_its_own_figures(study):
    merged = peaknorm.merge({"pos": study, "neg": study}, kind="assays")
    choice = peaknorm.choose(merged, skip=["gp-drift"], **QUICK)
    assert "Assay neg: Chose" in Page(choice).text
    assert choice.figure("neg-ranking").axes
    with pytest.raises(InputError, match="Did you mean 'pos-pca'"):
        choice.figure("pca")


def test_the_shell_writes_the_svg_files_that_python_does(study, results, cli, tmp_path):
    study.write(tmp_path / "in")
    words = ["process", tmp_path / "in", "--design", "class", "--skip", "gp-drift", "--jobs", 1]
    assert cli(*words, "--svg", "-o", tmp_path / "out").exit_code == 0
    written = {f"figures/{path.name}" for path in (tmp_path / "out" / "figures").iterdir()}
    assert written == {f"figures/{name}.svg" for name in FIGURES["processed"]}
    assert written == {name for name in results["processed"].files() if name.endswith(".svg")}
    assert "Features" in ElementTree.parse(tmp_path / "out/figures/funnel.svg").getroot().itertext()


@pytest.mark.parametrize("obstacle", ["figures", "figures/pca.svg/mine"])
def test_the_shell_writes_nothing_if_a_figure_cannot_be_written(study, cli, tmp_path, obstacle):
    study.write(tmp_path / "in")
    out = tmp_path / "out"
    (out / obstacle).parent.mkdir(parents=True)
    (out / obstacle).write_text("mine")
    done = cli("process", tmp_path / "in", "--skip", "gp-drift", "--jobs", 1, "--svg", "-o", out)
    assert done.exit_code == 2
    assert [path for path in out.rglob("*") if path.is_file()] == [out / obstacle]
