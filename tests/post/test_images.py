"""Images and arrays keep their stored values, with one rule for holes and for orientation."""
import io

import numpy as np
import png
import pytest
import tifffile
from PIL import Image

from kinkband.errors import InputError
from kinkband.field.raster import read_raster

VALUES = np.array([[1, 2, 3], [4, 5, 200]])


def assert_read(path, expected, hole=None):
    np.testing.assert_array_equal(read_raster(path, hole).values, expected)


def with_hole(values):
    return np.where(VALUES == 2, np.nan, values)


@pytest.mark.parametrize("kind, factor", [("u1", 1), ("i2", -100), ("u4", 2e7), ("f8", 1 / 3)])
@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite"])
def test_tiff(tmp_path, kind, factor, photometric):
    tifffile.imwrite(tmp_path / "a.tif", (factor * VALUES).astype(kind), photometric=photometric)
    assert_read(tmp_path / "a.tif", factor * VALUES)


def test_a_stack_with_lzw(tmp_path):
    first, second = (Image.fromarray((factor * VALUES).astype("u2")) for factor in (1, 300))
    first.save(tmp_path / "a.tif", compression="tiff_lzw", save_all=True, append_images=[second])
    assert_read(tmp_path / "a.tif", [VALUES, 300 * VALUES])


def test_a_tiff_with_lzw_keeps_its_value_for_no_data(tmp_path):
    Image.fromarray(np.where(VALUES == 2, -9999, VALUES).astype("f4")).save(
        tmp_path / "a.tif", compression="tiff_lzw", tiffinfo={42113: "-9999"})
    assert_read(tmp_path / "a.tif", with_hole(VALUES))


@pytest.mark.parametrize("content", [
    b"P5\n# 12 bits\n3 2\n4095\n" + (5 * VALUES).astype(">u2").tobytes(),
    b"P2 3 2 1000\n5 10 15\n20 25 1000\n"], ids=["binary", "text"])
def test_a_pgm_is_not_stretched_to_its_largest_value(tmp_path, content):
    (tmp_path / "a.pgm").write_bytes(content)
    assert_read(tmp_path / "a.pgm", 5 * VALUES)
    (tmp_path / "a.pgm").write_bytes(content[:-6])
    with pytest.raises(InputError, match="its header asks for 6"):
        read_raster(tmp_path / "a.pgm", None)


def test_a_format_whose_values_may_be_changed_is_refused(tmp_path):
    Image.fromarray(VALUES.astype("u1")).save(tmp_path / "a.sgi")
    with pytest.raises(InputError, match="SGI image .* cannot be read for certain"):
        read_raster(tmp_path / "a.sgi", None)


@pytest.mark.parametrize("samples, options, words", [
    (np.dstack([VALUES, VALUES]), {"planarconfig": "contig", "extrasamples": [0]}, "2 bands"),
    (np.stack([VALUES] * 2), {"imagej": True, "metadata": {"axes": "CYX"}}, "several channels"),
    (np.stack([VALUES] * 2), {"imagej": True, "metadata": {"axes": "ZYX"}, "truncate": True},
     "only 1 of its 2 slices")], ids=["bands", "channels", "slices"])
def test_a_tiff_that_holds_more_than_would_be_read_is_refused(tmp_path, samples, options, words):
    tifffile.imwrite(tmp_path / "a.tif", samples.astype("f4"), photometric="minisblack", **options)
    with pytest.raises(InputError, match=words):
        read_raster(tmp_path / "a.tif", None)


def test_a_palette_of_eight_bits_keeps_the_values(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", VALUES.astype("u1"), photometric="palette",
                     colormap=np.tile(np.arange(256, dtype="u2"), (3, 1)))
    assert_read(tmp_path / "a.tif", VALUES)


def test_a_scale_in_the_file_is_named(tmp_path, post):
    tifffile.imwrite(tmp_path / "a.tif", VALUES.astype("i2"),
                     extratags=[(42112, "s", 0, '<Item name="SCALE" role="scale">0.01</Item>')])
    assert read_raster(tmp_path / "a.tif", None).unapplied == ["its scale is 0.01"]
    png.Writer(3, 2, greyscale=True, bitdepth=12).write(stream := io.BytesIO(), VALUES.tolist())
    (tmp_path / "a.png").write_bytes(stream.getvalue())
    assert "only 12 of its 16 bits" in post("field", tmp_path / "a.png", "--extent", 0, 1, 0, 1)


def test_holes(tmp_path):
    png.from_array(np.dstack([300 * VALUES, VALUES != 2]).reshape(2, -1).tolist(), "LA;16").save(
        tmp_path / "a.png")
    assert_read(tmp_path / "a.png", with_hole(300 * VALUES))
    for mode in "LP":
        Image.fromarray(VALUES.astype("u1")).convert(mode).save(tmp_path / "b.png", transparency=2)
        assert_read(tmp_path / "b.png", with_hole(VALUES))
    marked = np.where(VALUES == 2, -999.9, VALUES).astype("f4")
    np.save(tmp_path / "c.npy", marked)
    assert_read(tmp_path / "c.npy", with_hole(VALUES), hole=-999.9)
    tifffile.imwrite(tmp_path / "d.tif", marked, extratags=[(42113, "s", 0, "-999.9")])
    assert_read(tmp_path / "d.tif", with_hole(VALUES))


@pytest.mark.parametrize("flag, shown", [(3, VALUES[::-1, ::-1]), (6, np.rot90(VALUES, -1)),
                                         (8, np.rot90(VALUES)), (2, VALUES[:, ::-1])])
def test_every_format_is_turned_as_a_viewer_shows_it(tmp_path, flag, shown):
    exif = Image.Exif()
    exif[274] = flag
    Image.fromarray(VALUES.astype("u1")).save(tmp_path / "a.png", exif=exif)
    tifffile.imwrite(tmp_path / "a.tif", VALUES.astype("u1"), extratags=[(274, "H", 1, flag)])
    assert_read(tmp_path / "a.png", shown)
    assert_read(tmp_path / "a.tif", shown)


def test_an_image_past_the_limit_is_refused_before_it_is_unpacked(tmp_path):
    Image.new("1", (4000, 4000)).save(tmp_path / "a.png")
    with pytest.raises(InputError, match="more than 10,000,000"):
        read_raster(tmp_path / "a.png", None)
