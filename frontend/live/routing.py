from channels.routing import URLRouter
from django.urls import path, re_path

from frontend.live.consumers import FeedConsumer, answer, refuse
from frontend.live.feeds import CellFeed, OrderFeed

sockets = URLRouter(
    [
        path("ws/cells/<slug:slug>/", FeedConsumer.as_asgi(feed_for=CellFeed)),
        path("ws/orders/<int:order_id>/", FeedConsumer.as_asgi(feed_for=OrderFeed)),
        path("ws/health/", answer),  # type: ignore[arg-type]
        re_path("", refuse),  # type: ignore[arg-type]
    ]
)
