from django.contrib.auth.views import LoginView

from frontend import access


class SignIn(LoginView):
    template_name = "frontend/sign_in.html"

    def get_default_redirect_url(self) -> str:
        return access.landing_page(self.request.user)
