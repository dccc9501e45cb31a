"""Talks to OpenWrt over ubus, and to hostapd over its control socket."""
