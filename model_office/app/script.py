"""What streamlit runs afresh at each change on the page."""

import sys

from model_office.app.page import show_page

if __name__ == "__main__":
    show_page(sys.argv[1], sys.argv[2:])
