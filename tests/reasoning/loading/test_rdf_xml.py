import pytest

from reasoning.errors import LoadError
from tests.reasoning.loading.graphs import load_offline, texts

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"


def document(properties, dtd=""):
    return (
        f'{dtd}<rdf:RDF xmlns:rdf="{RDF}" xmlns:e="e:" xml:base="http://e/a/b" xml:lang="en">\n'
        f'<rdf:Description rdf:about="e:s">\n{properties}\n</rdf:Description>\n</rdf:RDF>\n'
    )


@pytest.mark.parametrize(
    ("properties", "dtd", "value"),
    [
        ("<e:p>a<!-- b -->c</e:p>", "", '"ac"@en'),
        ("<e:p> <![CDATA[<a>]]></e:p>", "", '" <a>"@en'),
        ('<e:p xml:lang="">a</e:p>', "", '"a"'),
        ('<e:p xml:lang="en_GB">a</e:p>', "", '"a"@en-gb'),
        ('<e:p rdf:nodeID="a."/>', "", "_:b0"),
        ('<e:p resource="#a"/>', "", "<http://e/a/b#a>"),
        ('<e:p xml:base="c/d" rdf:resource="e"/>', "", "<http://e/a/c/e>"),
        ('<e:p><rdf:Description rdf:ID="1.0"/></e:p>', "", "<http://e/a/b#1.0>"),
        ('<e:p rdf:resource="&x;a"/>', "<!DOCTYPE rdf:RDF [<!ENTITY x 'e:x#'>]>", "<e:x#a>"),
        ("<e:p>&y;</e:p>", '<!DOCTYPE rdf:RDF [<!ENTITY x "a b"><!ENTITY y "&x;&x;">]>', '"a ba b"@en'),
        ('<e:p rdf:parseType="Literal"/>', "", f'""^^<{RDF}XMLLiteral>'),
        (
            '<e:p rdf:parseType="Literal">&amp;<e:i z="1" a="2"><e:b/></e:i></e:p>',
            "",
            f'"&amp;<e:i xmlns:e="e:" a="2" z="1"><e:b></e:b></e:i>"^^<{RDF}XMLLiteral>',
        ),
    ],
)
def test_xml_means_what_its_specification_says(write, properties, dtd, value):
    assert texts(load_offline(write("a.rdf", document(properties, dtd)))) == {("<e:s>", "<e:p>", value)}


def test_a_line_end_in_an_attribute_is_a_space(write):
    dataset = load_offline(write("a.rdf", document('<e:p rdf:resource="e:o" e:q="a\nb&#10;c"/>')))
    assert ("<e:o>", "<e:q>", '"a b\nc"@en') in texts(dataset)


def test_a_space_in_an_iri_is_encoded_with_a_warning(write):
    dataset = load_offline(write("a.rdf", document('<e:p rdf:resource="e:a b"/>')))
    assert texts(dataset) == {("<e:s>", "<e:p>", "<e:a%20b>")}
    assert "<e:a b> on line 3" in dataset.warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document("<e:p>a</e:p>").removesuffix("</rdf:RDF>\n"), "line 5: .*ends before"),
        (document("<e:p>a</e:q>"), "line 3: .*mismatched tag"),
        (document('<e:p\n/>\n<e:p rdf:resource="e:o">text</e:p>'), "line 5: .*text"),
        (document("<x:p>a</x:p>"), "line 3: .*prefix"),
    ],
)
def test_errors_have_lines(write, content, message):
    with pytest.raises(LoadError, match=message):
        load_offline(write("a.rdf", content))


def both_xml_syntaxes(dtd):
    note = '<Annotation><AnnotationProperty IRI="e:p"/><Literal>&x;</Literal></Annotation>'
    return [
        document("<e:p>&x;</e:p>", dtd),
        f'{dtd}<Ontology xmlns="http://www.w3.org/2002/07/owl#">{note}</Ontology>',
    ]


def test_external_entities_are_not_read(write):
    private = write("private.txt", "private")
    for content in both_xml_syntaxes(f'<!DOCTYPE a [<!ENTITY x SYSTEM "{private.as_uri()}">]>'):
        with pytest.raises(LoadError, match=r"external entity .* is never read"):
            load_offline(write("a.owl", content))


def test_an_external_dtd_is_not_fetched(write, web):
    web.pages["/a.dtd"] = '<!ENTITY x "a">'
    for content in both_xml_syntaxes(f'<!DOCTYPE a SYSTEM "{web.url}/a.dtd">'):
        with pytest.raises(LoadError, match="external DTD is never read"):
            load_offline(write("a.owl", content))
    assert web.requests == []


def test_entities_that_multiply_are_refused(write):
    levels = "".join(f'<!ENTITY x{n + 1} "{f"&x{n};" * 10}">' for n in range(6))
    for content in both_xml_syntaxes(f'<!DOCTYPE a [<!ENTITY x0 "{"a" * 50}">{levels}<!ENTITY x "&x6;">]>'):
        with pytest.raises(LoadError, match="entities expand"):
            load_offline(write("a.owl", content))
