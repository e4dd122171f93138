from django.urls import path
from rest_framework.routers import SimpleRouter

from orders.api import catalogue, erpnext, events, orders, stock

router = SimpleRouter()
router.register("products", catalogue.ProductViewSet, "product")
router.register("designs", catalogue.DesignViewSet, "design")
router.register("orders", orders.OrderViewSet, "order")
router.register("jobs", orders.JobViewSet, "job")
router.register("stock", stock.StockViewSet, "stock")
router.register("lots", stock.LotViewSet, "lot")
router.register("events", events.EventViewSet, "event")

from_erpnext = erpnext.ErpnextViewSet.as_view({"post": "receive"})
urlpatterns = [*router.urls, path("erpnext/<slug:site>/", from_erpnext, name="erpnext")]
