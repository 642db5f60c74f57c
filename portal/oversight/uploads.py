from django.conf import settings
from django.db import models
from django.db.models.functions import Now

from core.personal import aged, personal


@personal(aged("created_at__date"), withheld="name content", plain="kind encoding", deleted=True)
class Upload(models.Model):
    """A file between its preview and its import. It is kept for a day."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20)
    name = models.CharField(max_length=255)
    encoding = models.CharField(max_length=10, blank=True)
    content = models.BinaryField()
    created_at = models.DateTimeField(db_default=Now())

    def __str__(self) -> str:
        return self.name
