from django.http import HttpResponse
from django.urls import path

from notes.models import Note


def notes(request):
    return HttpResponse(",".join(Note.objects.order_by("id").values_list("body", flat=True)))


def add(request, body):
    return HttpResponse(Note.objects.create(body=body).pk)


urlpatterns = [path("notes", notes), path("add/<body>", add)]
