from rest_framework.routers import SimpleRouter

from orders.api import views

router = SimpleRouter()
router.register("products", views.ProductViewSet, "product")
router.register("designs", views.DesignViewSet, "design")
router.register("orders", views.OrderViewSet, "order")
router.register("stock", views.StockViewSet, "stock")

urlpatterns = router.urls
