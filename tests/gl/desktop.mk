# tests/support/gl/desktop.c reads a window's pixels and drops files on it through Xlib.
$(BUILD)/tests/gl/%: private VIEW_PACKAGES += x11
