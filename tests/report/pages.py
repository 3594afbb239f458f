"""Reads back what a report wrote."""

import re
from html.parser import HTMLParser
from xml.etree import ElementTree

SVG = "{http://www.w3.org/2000/svg}"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def text_of(html):
    return " ".join(Page(html.replace("<t", " <t").replace("<small", " <small")).text.split())


def sheet(html, station):
    return text_of(html.partition(f'id="station-{station}">')[2].partition("</section>")[0])


def sheets(html):
    """The text of each printed page of the work sheets."""
    return [text_of(page) for page in re.findall(r'<section class="sheet".*?</section>', html, re.DOTALL)]


def first_strip(svg):
    return ElementTree.fromstring(svg).find(f"{SVG}g")


def with_class(element, name):
    return [child for child in element.iter() if name in child.get("class", "").split()]
