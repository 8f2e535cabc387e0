"""JSON that holds an array per field, or an object per job or per field."""

from typing import Any

from ptas.errors import InputError
from ptas.files.header.other_problems import INSTANCES, SPEEDS, kind_named
from ptas.files.synonyms import field_of, machine_number, plain


def as_records(
    holder: dict[str, Any], counts: dict[str, Any], notes: list[str]
) -> list[dict[str, Any]] | None:
    """An object per job, or None if `holder` has no jobs. The keys that were used leave `holder`."""
    if isinstance(holder.get("columns"), list) and isinstance(holder.get("data"), list):  # pandas, split
        names, rows = holder.pop("columns"), holder.pop("data")
        holder.pop("index", None)
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            raise InputError('each row of "data" must have a value for each of the "columns"')
        return [dict(zip(map(str, names), row, strict=True)) for row in rows]
    if isinstance(holder.get("schema"), dict) and isinstance(holder.get("data"), list):  # pandas, table
        del holder["schema"]
        return list(holder.pop("data"))
    for name in [name for name, value in holder.items() if field_of(name) == "p" and _is_by_machine(value)]:
        holder |= {f"p{machine_number(machine)}": times for machine, times in holder.pop(name).items()}
    objects = {name: value for name, value in holder.items() if isinstance(value, dict)}
    if "p" in map(field_of, objects) and not any("p" in map(field_of, value) for value in objects.values()):
        keys = list(dict.fromkeys(key for name in objects if field_of(name) for key in objects[name]))
        objects = {name: value for name, value in objects.items() if set(value) <= set(keys)}
        own_ids = "id" in map(field_of, objects) or keys == [str(k) for k in range(len(keys))]
        _remove(holder, objects)
        return [
            ({} if own_ids else {"id": key}) | {name: value.get(key) for name, value in objects.items()}
            for key in keys
        ]
    objects = {
        name: value for name, value in objects.items() if "p" in map(field_of, value) or not kind_named(name)
    }
    if objects and all("p" in map(field_of, value) for value in objects.values()):
        if len(objects) == 1 and any(
            isinstance(inner, list) for inner in next(iter(objects.values())).values()
        ):
            return records_under(next(iter(objects)), holder, counts, notes)
        if len(objects) > 1 and all(kind_named(name) == INSTANCES for name in objects):
            objects = {name: value | {"instance": name} for name, value in objects.items()}
        _remove(holder, objects)
        return [{"id": key} | value for key, value in objects.items()]
    arrays = {name: value for name, value in holder.items() if isinstance(value, list)}
    return _from_arrays(holder, arrays, counts, notes) if arrays else None


def records_under(
    key: str, holder: dict[str, Any], counts: dict[str, Any], notes: list[str]
) -> list[dict[str, Any]] | None:
    """The jobs of an inner object. Its other keys move up into `holder`."""
    inner = holder.pop(key)
    records = as_records(inner, counts, notes)
    holder |= inner | holder
    return records


def _is_by_machine(times: object) -> bool:
    return isinstance(times, dict) and all(
        plain(key).startswith("m") and machine_number(key) is not None and isinstance(value, list)
        for key, value in times.items()
    )


def _from_arrays(
    holder: dict[str, Any], arrays: dict[str, list[Any]], counts: dict[str, Any], notes: list[str]
) -> list[dict[str, Any]]:
    nested = {name for name, values in arrays.items() if any(isinstance(value, list) for value in values)}
    flat = [len(values) for name, values in arrays.items() if name not in nested and field_of(name)]
    n = flat[0] if flat else counts.get("n")
    for name in nested - set(filter(kind_named, nested)):
        rows = arrays[name]
        if not all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows):
            raise InputError(f"the rows of {name!r} must be lists of one length")
        if len(rows) != len(rows[0]) and (
            len(rows[0]) == n or (n is None and len(rows) == counts.get("machines"))
        ):
            arrays[name] = [list(column) for column in zip(*rows, strict=True)]
        elif (
            field_of(name)
            and len(rows) > 1
            and (len(rows) == len(rows[0]) or not (n or counts.get("machines")))
        ):
            notes.append(f"{name!r} was read as a row per job, and a column per machine")
    lengths = {name: len(values) for name, values in arrays.items() if field_of(name) or machine_number(name)}
    if len(set(lengths.values())) > 1:
        raise InputError(
            "the arrays differ in length: " + ", ".join(f"{name!r} has {k}" for name, k in lengths.items())
        )
    n = next(iter(lengths.values()), max(map(len, arrays.values())))
    arrays = {
        name: values for name, values in arrays.items() if len(values) == n and kind_named(name) != SPEEDS
    }
    _remove(holder, arrays)
    return [dict(zip(arrays, values, strict=True)) for values in zip(*arrays.values(), strict=True)]


def _remove(holder: dict[str, Any], used: dict[str, Any]) -> None:
    for name in used:
        del holder[name]
