"""The blog as a Django REST framework view set, on the tables that mindoff made, with the same answers."""

import hashlib
import os
import uuid
from datetime import datetime, timezone
from urllib.parse import urlparse

import django
from django.conf import settings

url = urlparse(os.environ["DATABASE_URL"])
ON_SQLITE = url.scheme == "sqlite"
SQLITE = {"ENGINE": "django.db.backends.sqlite3", "NAME": url.path}
POSTGRESQL = {
    "ENGINE": "django.db.backends.postgresql",
    "NAME": url.path[1:],
    "USER": url.username,
    "HOST": url.hostname,
    "PORT": url.port,
}
settings.configure(
    SECRET_KEY="benchmark",
    ALLOWED_HOSTS=["127.0.0.1"],
    ROOT_URLCONF=__name__,
    USE_TZ=True,
    TIME_ZONE="UTC",
    DATABASES={"default": {**(SQLITE if ON_SQLITE else POSTGRESQL), "CONN_MAX_AGE": None}},
    REST_FRAMEWORK={
        "UNAUTHENTICATED_USER": None,
        "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    },
)
django.setup()

from django.core.wsgi import get_wsgi_application
from django.db import models
from rest_framework import authentication, exceptions, pagination, routers, serializers, viewsets
from rest_framework.response import Response

MESSAGES = {
    "create": ("CREATED", "Created", "The record was created."),
    "partial_update": ("UPDATED", "Updated", "The changes were saved."),
}


def iso(time):
    return time if isinstance(time, str) else time.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def now():
    time = datetime.now(timezone.utc)
    return iso(time) if ON_SQLITE else time


# On SQLite, mindoff keeps ids and times as text, in another spelling than Django's.
Id = models.TextField if ON_SQLITE else models.UUIDField
Time = models.TextField if ON_SQLITE else models.DateTimeField


def table(name):
    return type("Meta", (), {"app_label": "blog", "db_table": name})


class User(models.Model):
    id = Id(primary_key=True)
    username = models.TextField()
    is_active = models.BooleanField()
    Meta = table("tbl_auth_user")


class Token(models.Model):
    id = Id(primary_key=True)
    user = models.ForeignKey(User, models.CASCADE)
    digest = models.TextField()
    expires_at = Time()
    Meta = table("tbl_auth_token")


class Post(models.Model):
    id = Id(primary_key=True, default=lambda: str(uuid.uuid4()), editable=False)
    title = models.CharField(max_length=255)
    body = models.TextField()
    author = models.ForeignKey(User, models.PROTECT)
    created_at = Time(default=now)
    updated_at = Time(default=now)
    Meta = table("tbl_blog_post")


class Bearer(authentication.BaseAuthentication):
    def authenticate(self, request):
        digest = hashlib.sha256(request.headers.get("authorization", "")[7:].encode()).hexdigest()
        live = Token.objects.select_related("user").filter(expires_at__gt=now(), user__is_active=True)
        try:
            token = live.get(digest=digest)
        except Token.DoesNotExist:
            raise exceptions.AuthenticationFailed()
        return token.user, token

    def authenticate_header(self, request):
        return "Bearer"


class Instant(serializers.ReadOnlyField):
    def to_representation(self, value):
        return iso(value)


class AuthorSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username"]


class PostSerializer(serializers.ModelSerializer):
    created_at = Instant()
    updated_at = Instant()

    class Meta:
        model = Post
        fields = "__all__"


class ExpandedPostSerializer(PostSerializer):
    author = AuthorSerializer()


class Pages(pagination.PageNumberPagination):
    page_size = 20

    def get_paginated_response(self, items):
        counts = {"total": self.page.paginator.count, "page": self.page.number, "page_size": self.page_size}
        return Response({"items": items, **counts, "next_cursor": items[-1]["id"]})


class Posts(viewsets.ModelViewSet):
    authentication_classes = [Bearer]
    pagination_class = Pages

    def get_queryset(self):
        return Post.objects.select_related("author").order_by("id") if self.action == "list" else Post.objects

    def get_serializer_class(self):
        return ExpandedPostSerializer if self.action == "list" else PostSerializer

    def perform_update(self, serializer):
        serializer.save(updated_at=now())

    def finalize_response(self, request, response, *args, **kwargs):
        code, title, description = MESSAGES.get(self.action, ("SUCCESS", "Success", "The request succeeded."))
        message = {"code": code, "title": title, "description": description, "category": "success"}
        response.data = {"status": "ok", "message": message, "data": response.data}
        return super().finalize_response(request, response, *args, **kwargs)


router = routers.SimpleRouter()
router.register("v1/blog/posts", Posts, basename="posts")
urlpatterns = router.urls
application = get_wsgi_application()
