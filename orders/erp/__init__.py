"""Webhooks to and from an ERP, and orders that name their products by its item codes."""
