"""Parsing XML without entities, with errors that name the line."""

import io
import re
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from kcolor.model.checks import InputError


def without_declaration(text: str) -> str:
    """The text is decoded already, so a parser must not act on the encoding that it declares."""
    return re.sub(r"\A(\s*)<\?xml[^>]*>", r"\1", text)


def parse_xml(text: str, handler: ContentHandler, root: str) -> None:
    parser = create_parser()
    parser.setContentHandler(handler)
    try:
        parser.parse(io.StringIO(without_declaration(text)))
    except SAXParseException as error:
        hint = "" if text.rstrip().endswith(f"{root}>") else "; the file may be cut short"
        raise InputError(f"line {error.getLineNumber()}: not valid XML ({error.getMessage()}){hint}") from None
    except DefusedXmlException:
        raise InputError("the XML declares entities or refers to another file; remove its DOCTYPE") from None
