"""Telling from its start that a file is not plain text.

The name of a file is never looked at, since standard input has none and a suffix may be wrong.

| A file that starts with | Is taken for |
|---|---|
| `%PDF-1.7` | A PDF |
| The mark of a zip file, and has `word/document` anywhere | A Word document |
| The mark of a zip file otherwise | A workbook or an archive |
| `GIF89a`, and then the bytes of a picture's size | A binary file |
| `GIF89a is a format`, or `BMW` | Text |
| `<?xml version="1.0"?><alto>` | Text, in the layout format "ALTO XML" |
"""

import re

# This many bytes hold any signature, and the root element of an XML file.
SIGNATURE_BYTES = 4096

# These start a zip file, which .xlsx is too; a gzip file; and an old Office file.
_ARCHIVE_STARTS = (b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0")
# These name a part of a .docx file, of a .doc file and of an .odt file.
_WORD_PARTS = (b"word/document", "WordDocument".encode("utf-16-le"), b"opendocument.text")
_PDF_START = re.compile(rb"\s*%PDF-\d")

# Where a format's mark is plain letters, its signature takes in the bytes after them, so that no text starts with it.
# The keys only say what each pattern is for.
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "JPEG 2000 and XL": rb"\0\0\0\x0c(?:jP|JXL)|\xff\x4f\xff\x51",
    "GIF": rb"GIF8[79]a.{0,6}[\0-\x08\xf5-\xff]",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{4}\0\0\0\0",
    "WebP, WAV and AVI": rb"RIFF.{4}(?:WEBP|WAVE|AVI )",
    "HEIC, AVIF and MP4": rb"\0\0..ftyp",
    "Netpbm": rb"P[4-6]\n(?:#[^\n]*\n)?\d+ \d+\n.{0,1024}[\0\xf5-\xff]",
    "JBIG2": rb"\x97JB2",
    "DjVu": rb"AT&TFORM\0",
    "Windows metafiles": rb"\xd7\xcd\xc6\x9a|\x01\0\0\0.{36} EMF",
    "an empty zip": rb"PK\x05\x06",
    "tar": rb".{257}ustar {0,2}\0",
    "bzip2": rb"BZh\d1AY&SY",
    "xz": rb"\xfd7zXZ",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "7-Zip": rb"7z\xbc\xaf",
    "RAR": rb"Rar!\x1a",
    "NumPy": rb"\x93NUMPY",
    "pickle": rb"\x80[\x04\x05]\x95",
    "Parquet and Arrow": rb"PAR1\x15|ARROW1\0",
    "HDF5": rb"\x89HDF",
    "SQLite": rb"SQLite format 3\0",
    "OpenType and web fonts": rb"OTTO\0|wOF[F2](?:\0|OTTO)",
    "sound": rb"ID3[\x02-\x04]\0|OggS\0|fLaC\0",
    "programs and their parts": rb"\x7fELF|\xcf\xfa\xed\xfe|MZ[\x90x]\0[\x01\x03]\0|!<arch>\n/ |\0asm",
    "compiled Python and Java": rb".[\x0d\x0e]\r\n[\0-\x03]\0\0\0|\xca\xfe\xba\xbe",
}
_ANY_SIGNATURE = re.compile(b"|".join(_SIGNATURES.values()), re.DOTALL)

# These formats hold a page's layout. Without its tags, such a file is not the page's text in reading order.
_ROOT_BY_LAYOUT = {
    "PAGE XML": re.compile(r"<(?:[\w.-]+:)?PcGts[\s>]"),
    "ALTO XML": re.compile(r"<(?:[\w.-]+:)?alto[\s>]"),
    "ABBYY FineReader XML": re.compile(r"<document\s[^<>]*abbyy\.com/FineReader"),
}
_XML_START = re.compile(r"\s*<")


def is_pdf(data: bytes) -> bool:
    return _PDF_START.match(data) is not None


def is_archive(data: bytes) -> bool:
    return data.startswith(_ARCHIVE_STARTS)


def is_word_document(data: bytes) -> bool:
    return is_archive(data) and any(part in data for part in _WORD_PARTS)


def is_rtf(data: bytes) -> bool:
    return data.startswith(rb"{\rtf1")


def is_binary(data: bytes) -> bool:
    """Whether `data` starts with a known signature. A file's first `SIGNATURE_BYTES` bytes are enough to tell."""
    return is_pdf(data) or is_archive(data) or _ANY_SIGNATURE.match(data) is not None


def layout(text: str) -> str | None:
    """Returns the name of the format if `text` is the XML in which OCR programs describe a page, and otherwise None."""
    head = text[:SIGNATURE_BYTES]
    if not _XML_START.match(head):
        return None
    for name, root_element in _ROOT_BY_LAYOUT.items():
        if root_element.search(head):
            return name
    return None
