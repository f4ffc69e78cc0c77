"""Completes documents that were fetched as bare rows."""

from collections.abc import Collection

from apps.accounts.models import User
from apps.common.selecting import having
from apps.documents import models
from apps.repositories.models import Repository


def attach(documents: Collection[models.Document], repository: Repository) -> None:
    """Give the repository's documents their owners and collections, in two queries at most."""
    owners = {user.pk: user for user in having(User, "id", {each.registerer_id for each in documents})}
    home_ids = {each.collection_id for each in documents} - {None}
    homes = {home.pk: home for home in having(models.Collection, "id", home_ids)}
    for each in documents:
        each.repository, each.registerer = repository, owners[each.registerer_id]
        each.collection = homes.get(each.collection_id or 0)
