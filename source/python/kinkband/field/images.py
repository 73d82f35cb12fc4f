"""The numbers in a grey image. Pillow would change some of them, so it is the last resort."""
import re
from pathlib import Path
from typing import Any, Optional

import numpy as np
import png
import tifffile
from numpy.typing import NDArray
from PIL import Image

from ..errors import InputError

Stored = Any
"""A masked array in the file's own type. Holes are masked."""
masked: Any = np.ma  # It has no annotations.

LARGEST_SIZE = 10_000_000
ORIENTATION_TAG, GDAL_TAG, NO_DATA_TAG = 274, 42112, 42113
WHITE_IS_ZERO, PALETTE, JPEG = 0, 3, 7
OPACITIES = (1, 2)  # Among TIFF's kinds of extra samples.
# Pillow returns the stored values of these formats at 8 bits, and of TIFF pages of these types.
PILLOW_FORMATS = ("PNG", "BMP", "GIF", "JPEG", "MPO", "WEBP")
PILLOW_MODES = ("1", "L", "LA", "P", "PA", "RGB", "RGBA")
PILLOW_TIFF_TYPES = ("bool", "uint8", "uint16", "int16", "int32", "float32")


def check_size(size: int, path: Path) -> None:
    if size > LARGEST_SIZE:
        raise InputError(f"{path} has more than {LARGEST_SIZE:,} values.\n  Crop or bin it.")


def without(values: Stored, hole: Optional[float]) -> Stored:
    """-999.9 in single precision is another number than in double."""
    if hole is None:
        return values
    with np.errstate(over="ignore"):
        return masked.masked_equal(values,
                                   values.dtype.type(hole) if values.dtype.kind == "f" else hole)


def read_image(path: Path, unapplied: list[str]) -> Stored:
    """Its pages, each turned as a viewer shows it.

    `unapplied` gets a phrase for anything by which the file itself would rescale its numbers.
    """
    with path.open("rb") as stream:
        signature = stream.read(4)
    if signature[:2] in (b"II", b"MM"):
        with tifffile.TiffFile(path) as tiff:
            pages = [page for page in tiff.pages if not page.is_reduced]
            check_size(sum(page.imagelength * page.imagewidth for page in pages), path)
            _check_stack(tiff.imagej_metadata or {}, len(pages), path)
            unapplied += _tiff_calibrations(tiff)
            return masked.stack([_tiff_page(page, path) for page in pages])
    if re.match(rb"P[2356]\s", signature):
        return _netpbm(path)
    with Image.open(path) as image:
        count = getattr(image, "n_frames", 1)
        check_size(image.width * image.height * count, path)
        orientation = image.getexif().get(ORIENTATION_TAG)
        if image.format == "PNG" and count == 1:
            return _upright(_png(path, unapplied), orientation)
        if image.format not in PILLOW_FORMATS or image.mode not in PILLOW_MODES:
            raise InputError(f"{path} is a {image.format} image of the mode {image.mode}, whose "
                             "stored values cannot be read for certain.\n"
                             "  Save it as PNG, TIFF or PGM, or as a NumPy array.")
        return masked.stack([_upright(_frame(image, index, path), orientation)
                            for index in range(count)])


def _netpbm(path: Path) -> Stored:
    """PGM and PPM, whose values Pillow would stretch to 8 or 16 bits."""
    content, gap = path.read_bytes(), rb"(?:\s|#[^\n]*\n)+"
    if not (header := re.match(rb"P(\d)" + (gap + rb"(\d+)") * 3 + rb"\s", content)):
        raise InputError(f"{path} is damaged: its header lacks the size or the largest value.")
    kind, width, height, largest = map(int, header.groups())
    check_size(width * height, path)
    shape, data = (height, width, 3 if kind in (3, 6) else 1), content[header.end():]
    samples = (np.array(re.sub(rb"#[^\n]*", b"", data).split(), dtype=np.uint16) if kind < 5
               else np.frombuffer(data, ">u2" if largest > 255 else "u1"))
    if samples.size != np.prod(shape):
        raise InputError(f"{path} has {samples.size} values, but its header asks for "
                         f"{np.prod(shape)}.\n  Save one whole image in it.")
    return _grey(samples.astype(np.uint16).reshape(shape), path)


def _png(path: Path, unapplied: list[str]) -> Stored:
    with path.open("rb") as stream:
        reader = png.Reader(file=stream)
        width, height, rows, facts = reader.read()
        samples = np.array([np.asarray(row) for row in rows]).reshape(height, width, -1)
    if reader.sbit and reader.sbit[0] < facts["bitdepth"]:
        unapplied.append(f"only {reader.sbit[0]} of its {facts['bitdepth']} bits are significant")
    if facts.get("palette") and not facts["greyscale"] and facts["planes"] == 1:
        samples = np.array(facts["palette"])[samples[..., 0]]
    if "transparent" in facts:
        is_opaque = (samples != facts["transparent"]).any(axis=-1)
        samples = np.dstack([samples, is_opaque])
    return _grey(samples, path)


def _check_stack(imagej: dict[str, Any], n_pages: int, path: Path) -> None:
    if imagej.get("channels", 1) > 1 or min(imagej.get("slices", 1), imagej.get("frames", 1)) > 1:
        raise InputError(f"{path} has several channels or times.\n  Save one of them alone.")
    if imagej.get("images", n_pages) != n_pages:
        raise InputError(f"{path} lists only {n_pages} of its {imagej['images']} slices, as ImageJ "
                         "does for large stacks.\n  Crop or bin it, or save it as a NumPy array.")


def _tiff_calibrations(tiff: Any) -> list[str]:
    tags, imagej = tiff.pages[0].tags, tiff.imagej_metadata or {}
    gdal = re.findall(r'role="(scale|offset)"[^>]*>([^<]*)<',
                      tags[GDAL_TAG].value if GDAL_TAG in tags else "")
    return [f"its {role} is {value}" for role, value in gdal
            if float(value) != (role == "scale")] + [
        f"ImageJ has calibrated it with c0 = {imagej.get('c0')} and c1 = {imagej.get('c1')}"
        ] * ("cf" in imagej)


def _tiff_page(page: Any, path: Path) -> Stored:
    orientation, no_data = (page.tags[tag].value if tag in page.tags else None
                            for tag in (ORIENTATION_TAG, NO_DATA_TAG))
    if page.is_mask:
        raise InputError(f"{path} has a page that is a mask.\n"
                         "  Export it with a value for no data instead.")
    if page.samplesperpixel in (2, 4) and not set(page.extrasamples) & set(OPACITIES):
        raise InputError(f"{path} has {page.samplesperpixel} bands.\n  Save one of them alone.")
    if page.photometric > PALETTE and page.compression != JPEG:
        raise InputError(f"{path} is neither grey nor RGB.\n  Export the values as grey levels.")
    try:
        samples = page.asarray()
        samples = (np.moveaxis(samples, page.axes.index("S"), -1) if "S" in page.axes
                   else samples[..., None])
    except (ValueError, ImportError, NotImplementedError) as error:
        # For LZW and JPEG, tifffile needs codecs that Debian lacks.
        if (orientation not in (None, 1) or page.photometric == WHITE_IS_ZERO
                or (page.samplesperpixel > 1 and page.bitspersample != 8)
                or (page.parent.byteorder == ">" and page.bitspersample > 16)
                or page.dtype.name not in PILLOW_TIFF_TYPES or page.bitspersample in (2, 4, 12)):
            raise InputError(f"cannot read the stored values of {path}: {error}\n"
                             "  Save it uncompressed, or with Deflate.") from error
        with Image.open(path) as image:
            values = _frame(image, page.index, path).astype(page.dtype)
    else:
        # ImageJ's palette only colours the display. Some programs fill just 8 of its 16 bits.
        if page.photometric == PALETTE and not page.parent.is_imagej:
            samples = (page.colormap.T >> (8 if page.colormap.max() > 255 else 0))[samples[..., 0]]
        values = _upright(_grey(samples, path), orientation)
    return without(values, no_data and float(no_data))


def _frame(image: Image.Image, index: int, path: Path) -> Stored:
    image.seek(index)
    is_plain = image.mode != "P" and len(image.getbands()) == 1 and "transparency" not in image.info
    return _grey(np.atleast_3d(np.array(image if is_plain else image.convert("RGBA"))), path)


def _grey(samples: NDArray[Any], path: Path) -> Stored:
    """From rows of pixels that are grey or RGB, with or without an opacity."""
    n_colours = 3 if samples.shape[-1] >= 3 else 1
    values = masked.array(samples[..., 0], mask=(samples[..., n_colours:] == 0).any(axis=-1))
    if n_colours == 3 and ((samples[..., 1:3] != samples[..., :1]).any(-1) & ~values.mask).any():
        raise InputError(f"{path} is in colour, which does not say what the values are.\n"
                         "  Export the values as grey levels, or as an array.")
    return values


def _upright(values: Stored, orientation: Optional[int]) -> Stored:
    """By the flag that TIFF and Exif share."""
    values = values.T if orientation in (5, 6, 7, 8) else values
    return values[::-1 if orientation in (3, 4, 7, 8) else 1,
                  ::-1 if orientation in (2, 3, 6, 7) else 1]
