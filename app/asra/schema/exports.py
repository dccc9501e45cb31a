"""What can be asked of an export."""

from typing import Literal

ExportFormat = Literal["csv", "a1", "hostapd", "ubus"]
MAX_DISASSOCIATE_AFTER = 65535
"""The timer is a 16-bit count of beacon intervals."""
