from django import template

from frontend.drawing import charts

register = template.Library()
register.filter("percent", charts.percent)
register.filter("duration", charts.duration)
register.simple_tag(charts.bar, name="bar")
