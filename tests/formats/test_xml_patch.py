from xml.etree.ElementTree import Element

from colomoto_algctl.formats.xml_patch import Patch

DOCUMENT = """<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- é <a> -->
<r>
  <a x='>' y="/>"  z="1"/>
  <b><![CDATA[</b>]]></b >
  <c/>
</r>
"""


def test_only_what_is_asked_for_changes():
    patch = Patch(DOCUMENT)
    assert not patch
    assert patch.result().decode() == DOCUMENT.replace("ISO-8859-1", "UTF-8")
    a, b, c = patch.root
    patch.remove_attributes(a, "y")
    patch.prepend(a, Element("first"))
    patch.append(a, Element("second", name='"<'))
    patch.remove(b)
    patch.append_text(c, "1 < 2\0")
    assert patch.result().decode().partition("<r>")[2] == (
        """\n  <a x='>'  z="1">\n    <first />\n    <second name="&quot;&lt;" /></a>"""
        "\n  <c>1 &lt; 2\ufffd</c>\n</r>\n"
    )
