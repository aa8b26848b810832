import sqlalchemy as sa
from alembic import op

revision = "5d1c0a7e"
down_revision = None


def upgrade():
    op.create_table("notes", sa.Column("id", sa.Integer, primary_key=True), sa.Column("body", sa.Text))
