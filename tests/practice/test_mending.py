"""MathML as a browser needs it."""

from xml.etree import ElementTree

import pytest

from queuecraft.practice.variants.markup import mathml, to_html


def tags(latex):
    tree = ElementTree.fromstring(mathml(latex, False))
    return [node.tag.partition("}")[2] for node in tree.iter()]


@pytest.mark.parametrize(
    ("latex", "wanted", "unwanted"),
    [
        (r"f'(x)", "mtext", "msup"),
        (r"\max_i D_i", "munder", "mover"),
        (r"c \ln x", "mspace", "mtext"),
    ],
)
def test_primes_limits_and_names_are_set_as_in_tex(latex, wanted, unwanted):
    assert wanted in tags(latex) and unwanted not in tags(latex)


def test_only_a_leading_minus_is_a_sign():
    assert mathml("-a - b", False).count('form="prefix"') == 1


def test_text_within_a_formula_stays_text():
    assert tags(r"\text{&lt;b&gt; R&D}") == ["math", "mrow", "mtext"]


def test_a_full_stop_stays_on_the_line_of_its_formula():
    assert "</math>.</span>" in to_html("It is $x$. Then $y$ follows")
    assert "<span" not in to_html("Then $y$ follows")
