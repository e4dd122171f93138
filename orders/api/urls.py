from rest_framework.routers import SimpleRouter

from orders.api import catalogue, events, orders, stock

router = SimpleRouter()
router.register("products", catalogue.ProductViewSet, "product")
router.register("designs", catalogue.DesignViewSet, "design")
router.register("orders", orders.OrderViewSet, "order")
router.register("jobs", orders.JobViewSet, "job")
router.register("stock", stock.StockViewSet, "stock")
router.register("lots", stock.LotViewSet, "lot")
router.register("events", events.EventViewSet, "event")

urlpatterns = router.urls
