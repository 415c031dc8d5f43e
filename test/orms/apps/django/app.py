# An app that owns its database through Django. usage: python3 app.py seed|read, with DATABASE_URL
import json
import os
import sys
import uuid
from datetime import date, datetime, time, timedelta, timezone
from urllib.parse import urlparse

import django
from django.conf import settings
from django.core.management import call_command

url = urlparse(os.environ['DATABASE_URL'])
database = {'ENGINE': 'django.db.backends.sqlite3', 'NAME': url.path} if url.scheme == 'file' else {
    'ENGINE': 'django.db.backends.postgresql', 'NAME': url.path[1:],
    'USER': url.username, 'PASSWORD': url.password, 'HOST': url.hostname, 'PORT': url.port,
}
settings.configure(
    DATABASES={'default': database}, USE_TZ=True, DEFAULT_AUTO_FIELD='django.db.models.BigAutoField',
    INSTALLED_APPS=['django.contrib.contenttypes', 'django.contrib.auth', 'shop'],
)
django.setup()

from shop.models import Item, Tag  # Models load only once Django is set up.


def at(hour, microsecond=0):
    return datetime(2030, 6, 1, hour, 0, 0, microsecond, timezone.utc)


def seed():
    call_command('migrate', run_syncdb=True, verbosity=0)
    common = {'count': 1, 'ratio': 0.5, 'price': '1.5', 'data': {}}
    Item.objects.create(name='Morning', due_at=at(8), **common)
    Item.objects.create(name='Evening', due_at=at(20, 123456), **common)
    Tag.objects.create(name='Red')


def plain(value):
    if isinstance(value, datetime):
        return value.isoformat(timespec='milliseconds').replace('+00:00', 'Z')
    return bytes(value).decode() if isinstance(value, (bytes, memoryview)) else str(value)


def read():
    def names(order='due_at', **condition):
        return list(Item.objects.filter(**condition).order_by(order).values_list('name', flat=True))

    return {
        'items': [
            {**row, 'big': str(row['big']), 'tags': [tag.name for tag in Tag.objects.filter(item=row['id'])]}
            for row in Item.objects.values()
        ],
        'tagKeys': [tag.id for tag in Tag.objects.all() if Tag.objects.filter(id=tag.id).exists()],
        'byDue': names(),
        'byCreation': names('created_at'),
        'dueAtNoon': names(due_at=at(12)),
        'dueAfterNoon': names(due_at__gt=at(12)),
        'paid': names(paid=True),
        'costly': names(price__gt=9),
        'found': names(
            day=date(2030, 2, 28), slot=time(14, 30), span=timedelta(seconds=90), seen_at=at(9, 500000),
            batch=uuid.UUID('123e4567-e89b-42d3-a456-426614174000'),
        ),
    }


print(json.dumps({'seed': seed, 'read': read}[sys.argv[1]](), default=plain))
