from tests.browser import browser, page, shared_page

__all__ = ["browser", "page", "shared_page"]
