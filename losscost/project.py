"""Where things are in a user's project folder."""

import re
from dataclasses import dataclass
from pathlib import Path

from losscost.errors import InputError

_NAME = re.compile(r"\w[\w .+-]{0,99}(?<![ .])")
_RESERVED = {"verification", "rating"}


def checked_name(name: str) -> str:
    """A review's or a what-if's name, which is also a folder under results/."""
    if not _NAME.fullmatch(name) or name.lower() in _RESERVED:
        raise InputError(
            f"{name!r} cannot name a review. Use up to 100 letters, digits, spaces and - _ . +, "
            "starting with a letter or digit; 'verification' and 'rating' are taken."
        )
    return name


@dataclass(frozen=True)
class Project:
    root: Path

    @classmethod
    def open(cls, folder: str | Path) -> "Project":
        root = Path(folder).resolve()
        if not any((root / part).exists() for part in ("reviews", "inbox", "losscost.toml", "store")):
            raise InputError(
                f"{folder} is not a project: it has no reviews/ or inbox/ folder. "
                "`losscost init DIR` creates one."
            )
        return cls(root)

    @property
    def config(self) -> Path:
        return self.root / "losscost.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def reviews(self) -> Path:
        return self.root / "reviews"

    @property
    def store(self) -> Path:
        return self.root / "store"

    @property
    def results(self) -> Path:
        return self.root / "results"

    @property
    def may_have_records(self) -> bool:
        """False for a project of supplied tables alone, which then never opens the store."""
        return any(path.exists() for path in (self.inbox, self.config, self.store / "manifest.json"))

    def review_names(self) -> list[str]:
        folders = self.reviews.iterdir() if self.reviews.is_dir() else ()
        return sorted(path.name for path in folders if path.is_dir() and not path.name.startswith((".", "_")))

    def review(self, name: str) -> Path:
        if name not in (names := self.review_names()):
            raise InputError(
                f"{self.reviews} has no review {name!r}. Its reviews are: {', '.join(names) or 'none'}."
            )
        return self.reviews / checked_name(name)
