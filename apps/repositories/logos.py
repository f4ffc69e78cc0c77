"""Redraws an uploaded logo as a small PNG, so that none of the uploaded bytes are ever served."""

import io
from typing import IO

from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from apps.common.errors import Invalid

MAX_BYTES = 5 * 1024 * 1024
MAX_PIXELS = 25_000_000
_BOX = (480, 132)  # Three times its size in the masthead, for dense screens.


def redrawn(upload: IO[bytes]) -> bytes:
    too_large = Invalid(fields={"logo": _("A logo can be 5 MB and 25 megapixels at most.")})
    if len(data := upload.read(MAX_BYTES + 1)) > MAX_BYTES:
        raise too_large
    try:
        with Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "GIF", "WEBP"]) as source:
            if source.width * source.height > MAX_PIXELS:
                raise too_large
            image = ImageOps.exif_transpose(source)
        if image.mode == "I;16":
            image = image.point(lambda level: level / 257)  # Pillow would clip 16-bit greys to white.
        image = image.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise Invalid(fields={"logo": _("This is not a PNG, JPEG, GIF or WebP picture, or it is damaged.")}) from None
    image.thumbnail(_BOX)
    image.info.clear()
    image.save(png := io.BytesIO(), "PNG")
    return png.getvalue()
