"""Checks a saved result against its case by arithmetic alone. Imports nothing from `model` or `solve`."""

from interlink.audit.report import AuditReport, Violation
from interlink.audit.run import audit_folder, audit_result

__all__ = ["AuditReport", "Violation", "audit_folder", "audit_result"]
