import math

import pandas as pd
import pytest
from ipywidgets.widgets.widget import _instances
from markdown_it import MarkdownIt
from matplotlib.figure import Figure

from helpers._files import replacing
from helpers.report import (
    _display,
    _markdown,
    data_path,
    look,
    output_path,
    plain,
    plot_chain,
    save_table,
    show_figure,
    show_table,
    sliders,
)


@pytest.fixture
def shown(monkeypatch, tmp_path):
    outputs = []
    monkeypatch.setenv("CALLCENTER_OUTPUT_DIR", str(tmp_path))
    monkeypatch.setattr(_display, "display", lambda output, **_: outputs.append(output))
    return outputs


def test_a_long_table_is_shown_and_saved_in_full(shown, tmp_path):
    table = pd.DataFrame({"abandoned": [n / 1000 for n in range(500)], "asa_s": math.inf})
    show_table(table, "long", bold=table == 0.25)
    assert shown[0]["text/html"].count("<tr>") == len(shown[0]["text/plain"].splitlines()) == 501
    assert shown[0]["text/html"].count("<b>") == shown[0]["text/html"].count("<b>25.00%</b>") == 1
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "data/results/long.csv"), table)


@pytest.mark.parametrize("text", ["<b>x</b>", "$a$ and $b$", "*a* _b_ `c`", "[a](b)", "a | b\n# c", r"\(a\) &amp;"])
def test_other_peoples_text_stays_text(shown, text):
    page = _markdown.Prose().render(plain(text)).replace('<span class="mathjax_ignore">', "").replace("</span>", "")
    assert page == f'<div class="text"><p>{MarkdownIt().utils.escapeHtml(text)}</p>\n</div>'
    show_table(pd.DataFrame({text: [text]}))
    assert "<b>" not in shown[0]["text/html"]


def test_a_slider_starts_at_the_default_and_calls_again(shown):
    seen = []
    sliders(lambda agents=4: seen.append(agents), agents=(1, 9, 1))

    panel = _instances[shown[0][_display.WIDGET]["model_id"]]
    panel.children[0].value = 7
    assert seen == [4, 7]


@pytest.mark.parametrize(
    "call",
    [
        lambda: save_table(pd.DataFrame(), "../thesis/table_1"),
        lambda: show_figure(Figure(), "a/b", "alt"),
        lambda: show_figure(None, "a", "alt"),
        lambda: show_table([1, 2]),
        lambda: look("nothing"),
        lambda: plot_chain(["0", "1"], [], [], all_busy_from=0),
    ],
)
def test_bad_arguments_are_refused_and_nothing_is_written(shown, tmp_path, call):
    with pytest.raises(ValueError, match=r"Give|Use"):
        call()
    assert not list(tmp_path.iterdir())


def test_results_go_to_the_report_around_the_working_directory(tmp_path, monkeypatch):
    monkeypatch.delenv("CALLCENTER_OUTPUT_DIR", raising=False)
    (tmp_path / "data" / "thesis").mkdir(parents=True)
    (tmp_path / "notebooks").mkdir()
    monkeypatch.chdir(tmp_path / "notebooks")
    assert output_path("figures") == tmp_path / "figures"
    assert data_path("thesis/table_1.csv").is_file()


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    (tmp_path / "a.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(tmp_path / "a.csv") as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.csv", "old")]
