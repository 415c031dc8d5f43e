import uuid

from django.db import models


class Tag(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.SlugField()

    class Meta:
        db_table = 'tag'


class Item(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    name = models.CharField(max_length=40)
    note = models.TextField(blank=True)
    email = models.EmailField(blank=True)
    count = models.PositiveIntegerField()
    big = models.BigIntegerField(null=True)
    ratio = models.FloatField()
    price = models.DecimalField(max_digits=10, decimal_places=2)
    paid = models.BooleanField(default=False)
    level = models.CharField(max_length=4, choices=[('LOW', 'Low'), ('HIGH', 'High')], default='LOW')
    data = models.JSONField()
    bytes = models.BinaryField(null=True)
    day = models.DateField(null=True)
    slot = models.TimeField(null=True)
    span = models.DurationField(null=True)
    batch = models.UUIDField(null=True)
    address = models.GenericIPAddressField(null=True)
    due_at = models.DateTimeField()
    seen_at = models.DateTimeField(null=True)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)
    tags = models.ManyToManyField(Tag)

    class Meta:
        db_table = 'item'
