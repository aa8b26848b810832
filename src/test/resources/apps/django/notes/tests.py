from django.test import TransactionTestCase

from .models import Note


class NoteTest(TransactionTestCase):
    def test_replaces_every_note(self):
        Note.objects.all().delete()
        Note.objects.create(body="from-test")
        self.assertEqual(Note.objects.count(), 1)
