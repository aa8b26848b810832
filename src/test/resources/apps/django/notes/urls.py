from django.http import HttpResponse
from django.urls import path

from .models import Note

urlpatterns = [
    path("notes", lambda request: HttpResponse(",".join(note.body for note in Note.objects.order_by("id")))),
    path("add/<body>", lambda request, body: HttpResponse(Note.objects.create(body=body).body)),
]
