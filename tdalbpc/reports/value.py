"""What a plan reached of its first objective."""

from decimal import Decimal

from tdalbpc.plan import Plan


def objective_value(plan: Plan) -> Decimal:
    """Infinite if there is no plan. A plan has a field of each objective's name."""
    return Decimal(getattr(plan, plan.objective) if plan.plan else "Infinity")
