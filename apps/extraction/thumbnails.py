"""Makes the small picture of a first page."""

from io import BytesIO

from PIL import Image

WIDTH, HEIGHT = 240, 340


def thumbnail(image: Image.Image) -> bytes:
    from PIL import WebPImagePlugin  # noqa: F401 - spares Pillow loading every other plug-in to find this one

    small = flattened(image).copy()
    small.thumbnail((WIDTH, HEIGHT))
    buffer = BytesIO()
    small.save(buffer, "WEBP", quality=70, method=2)
    return buffer.getvalue()


def embedded(data: bytes) -> bytes | None:
    """The thumbnail of a cover or preview that a file carries, if that can be decoded."""
    try:
        return thumbnail(Image.open(BytesIO(data), formats=("PNG", "JPEG", "GIF", "WEBP")))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None


def flattened(image: Image.Image) -> Image.Image:
    """The image as it looks on white paper, in eight-bit grey or colour."""
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda value: value / 256).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    if image.mode in ("L", "RGB"):
        return image
    return image.convert("L" if image.mode == "1" else "RGB")
