"""The WSGI application."""

import os

from django.core.wsgi import get_wsgi_application

from apps.common.addresses import behind_proxy

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "repo_core.settings")
application = behind_proxy(get_wsgi_application())
