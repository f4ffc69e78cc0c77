"""The counts on the home page."""

from apps.documents import counts
from apps.documents.actions import edit, trash


def test_a_remembered_count_is_each_readers_own_and_follows_every_change(cast, django_assert_num_queries):
    readers = [cast.access(who) for who in ("visitor", "colleague", "owner", "admin")]

    def seen():
        return [counts.viewable([access])[cast.open.pk] for access in readers]

    assert seen() == [0, 0, 0, 0]
    first, _second, _third = cast.add(public=True), cast.add(), cast.add(by="admin")
    assert seen() == [1, 1, 2, 3]
    with django_assert_num_queries(len(readers)):
        assert seen() == [1, 1, 2, 3]
    edit.edit_document(cast.access(), first.pk, {"public": False})
    assert seen() == [0, 0, 2, 3]
    trash.trash_document(cast.access(), first.pk)
    assert seen() == [0, 0, 1, 2]
