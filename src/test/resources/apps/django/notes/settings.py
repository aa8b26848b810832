import dj_database_url
from dotenv import load_dotenv

load_dotenv()

DEBUG = True
SECRET_KEY = "only-for-tests"
INSTALLED_APPS = ["notes"]
ROOT_URLCONF = "notes.urls"
DEFAULT_AUTO_FIELD = "django.db.models.AutoField"
DATABASES = {"default": dj_database_url.config()}
