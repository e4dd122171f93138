import os

from channels.routing import ProtocolTypeRouter
from django.core.asgi import get_asgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "factory.settings")
django_application = get_asgi_application()

# These import models, so Django must be set up first.
from factory.limits import limit_body  # noqa: E402
from frontend.live.routing import sockets  # noqa: E402

application = ProtocolTypeRouter({"http": limit_body(django_application), "websocket": sockets})
