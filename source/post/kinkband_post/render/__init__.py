"""Pictures made by ParaView."""
