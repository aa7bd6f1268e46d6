"""What a ScaledObject's cron triggers ask for, by the rules in KEDA's cron scaler."""
import re
from datetime import datetime, timedelta
from functools import cache


def matches(field: str, value: int) -> bool:
    first, _, last = field.partition("-")
    return field == "*" or int(first) <= value <= int(last or first)


@cache
def next_time(cron: str, after: datetime) -> datetime:
    minute, hour, day, month, weekday = cron.split()
    assert (day, month) == ("*", "*")
    time = after.replace(hour=int(hour), minute=int(minute))
    while time <= after or not matches(weekday, time.isoweekday() % 7):
        time += timedelta(days=1)
    return time


def asked(rendered: str, times: list[datetime]) -> list[int]:
    """`rendered` holds one ScaledObject. The times are in its own zone."""
    def values(key: str) -> list[str]:
        return re.findall(rf"^ +{key}: \"?([^\"\n]+)", rendered, re.M)

    triggers = list(zip(values("start"), values("end"), values("desiredReplicas")))
    floor, = values("minReplicaCount")
    return [max([int(floor)] + [int(count) for start, end, count in triggers
                                if next_time(start, now) >= next_time(end, now)])
            for now in times]
