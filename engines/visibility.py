"""What a reader may find, as the access policy states it to the engines."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Visibility:
    """The union of three grants. The default grants none, and so matches nothing."""

    everything: bool = False
    """Every document, with its closed text."""
    public: bool = False
    """Public documents, without their closed text."""
    owner: int | None = None
    """This user's documents, with their closed text."""
