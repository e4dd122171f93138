from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.templatetags.static import static
from django.urls import URLPattern, URLResolver, include, path
from django.utils.functional import lazy
from django.views.generic import RedirectView

from frontend.views import (
    accounts,
    basket,
    catalogue,
    changes,
    configuring,
    controls,
    dashboard,
    instructions,
    jobs,
    orders,
    plans,
    steering,
    stock,
    units,
)

order = [
    path("", orders.order_page, name="order"),
    path("units/<int:job>/<slug:part>/", orders.bricks, name="order-bricks"),
    path("lines/<int:line>/change/", changes.change_line, name="change"),
    path("lines/<int:line>/remove/", changes.remove_line, name="remove-line"),
    path("lines/<int:line>/drawing/", orders.drawing, name="line-drawing"),
    path("add/", changes.choose_product, name="choose-product"),
    path("add/<slug:slug>/", changes.add_line, name="add-line"),
    path("again/", basket.reorder, name="reorder"),
    path("menu/", steering.order_menu, name="order-menu"),
    path("priority/", steering.set_priority, name="priority"),
    path("cancel/", steering.cancel, name="cancel"),
    path("resume/", steering.resume, name="resume"),
]
device = [
    path("", controls.device_menu, name="device-menu"),
    path("take-out/", controls.set_in_service, {"in_service": False}, name="take-out"),
    path("put-back/", controls.set_in_service, {"in_service": True}, name="put-back"),
    path("fault/", controls.inject_fault, name="inject-fault"),
    path("repair/", controls.repair, name="repair"),
]
cell: list[URLPattern | URLResolver] = [
    path("", dashboard.dashboard, name="cell"),
    path("steps/", dashboard.manual_steps, name="manual-steps"),
    path("pause/", controls.set_paused, {"paused": True}, name="pause-cell"),
    path("resume/", controls.set_paused, {"paused": False}, name="resume-cell"),
    path("devices/<slug:name>/", include(device)),
]

icon = RedirectView.as_view(url=lazy(static, str)("frontend/favicon.svg"))

urlpatterns = [
    path("", catalogue.catalogue_page, name="catalogue"),
    # The admin's pages name no icon, so browsers ask for this one.
    path("favicon.ico", login_not_required(icon)),
    path("sign-in/", accounts.SignIn.as_view(), name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("sign-up/", accounts.sign_up, name="sign-up"),
    path("account/", accounts.account, name="account"),
    path("account/password/", accounts.ChangePassword.as_view(), name="change-password"),
    path("password/", accounts.ForgotPassword.as_view(), name="forgot-password"),
    path("password/<uidb64>/<token>/", accounts.NewPassword.as_view(), name="new-password"),
    path("basket/", basket.basket_page, name="basket"),
    path("basket/<slug:key>/remove/", basket.remove, name="basket-remove"),
    path("products/<slug:slug>/<slug:digest>.webp", catalogue.photograph, name="photograph"),
    path("products/<slug:slug>/", configuring.configure, name="configure"),
    path("products/<slug:slug>/preview/", configuring.preview, name="preview"),
    path("products/<slug:slug>/upload/<slug:option>/", configuring.upload, name="upload"),
    path("orders/", orders.order_list, name="orders"),
    path("orders/<int:pk>/", include(order)),
    path("commands/<int:pk>/", jobs.command_page, name="command"),
    path("jobs/<int:pk>/", jobs.job_page, name="job"),
    path("jobs/<int:pk>/scrap/", steering.scrap, name="scrap"),
    path("jobs/<int:pk>/plan/", plans.plan_page, name="plan"),
    path("jobs/<int:pk>/plan/<str:name>", plans.download, name="plan-download"),
    path("units/", units.look_up, name="units"),
    path("units/<slug:serial>/", units.unit_page, name="unit"),
    path(
        "designs/<int:pk>/instructions/",
        include(instructions.urls(instructions.of_design, "design")),
    ),
    path(
        "orders/<int:pk>/units/<int:job>/<slug:part>/instructions/",
        include(instructions.urls(instructions.of_unit, "unit")),
    ),
    path("dashboard/", dashboard.dashboard, name="dashboard"),
    path("dashboard/<slug:slug>/", include(cell)),
    path("alarms/<int:pk>/take/", controls.take_alarm, name="take-alarm"),
    path("alarms/<int:pk>/answer/", controls.answer_alarm, name="answer-alarm"),
    path("schedule/", include("frontend.views.schedule")),
    path("figures/", include("frontend.views.figures")),
    path("what-if/", include("frontend.views.what_if")),
    path("", include("frontend.motion_urls")),
    path("stock/", stock.stock_page, name="stock"),
    path("stock/receipts/", stock.book_receipt, name="receipt"),
    path("stock/lots/<int:pk>/count/", stock.count_lot, name="count"),
    path("stock/lots/<int:pk>/move/", stock.move_lot, name="move"),
]
