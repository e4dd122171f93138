from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from frontend.views import accounts, catalogue, dashboard, orders, stock

urlpatterns = [
    path("", catalogue.catalogue_page, name="catalogue"),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("products/<slug:slug>/", catalogue.configure, name="configure"),
    path("products/<slug:slug>/preview/", catalogue.preview, name="preview"),
    path("products/<slug:slug>/upload/<slug:option>/", catalogue.upload, name="upload"),
    path("orders/", orders.order_list, name="orders"),
    path("orders/<int:pk>/", orders.order_page, name="order"),
    path("orders/<int:pk>/units/<int:job>/<slug:part>/", orders.bricks, name="order-bricks"),
    path("orders/<int:pk>/cancel/", orders.cancel, name="cancel"),
    path("orders/<int:pk>/resume/", orders.resume, name="resume"),
    path("dashboard/", dashboard.dashboard, name="dashboard"),
    path("dashboard/<slug:slug>/", dashboard.dashboard, name="cell"),
    path("stock/", stock.stock_page, name="stock"),
    path("stock/receipts/", stock.book_receipt, name="receipt"),
]
