# SPDX-License-Identifier: GPL-2.0-only
"""Ports and endpoints, read as Linux's of_graph reads them."""

from .tree import Node, Tree


def owner(endpoint: Node) -> Node:
    """The device that a port or an endpoint belongs to."""
    return next(n for n in endpoint.lineage() if n.kind not in ("endpoint", "port", "ports"))


def holder(device: Node) -> Node:
    """The node whose children are the device's ports."""
    return device.children.get("ports", device)


def numbered(parent: Node, kind: str) -> dict[int, Node]:
    return {n.cell("reg") or 0: n for n in parent.children.values() if n.kind == kind}


def ports(device: Node) -> dict[int, Node]:
    return numbered(holder(device), "port")


def endpoints(device: Node) -> list[Node]:
    """Returns them by port number. Rockchip's own trees often put one right under ports."""
    in_order = [port for _, port in sorted(ports(device).items())] or [holder(device)]
    return [end for port in in_order for end in numbered(port, "endpoint").values()]


def endpoint(device: Node, port: int) -> Node | None:
    found = ports(device).get(port)
    return numbered(found, "endpoint").get(0) if found else None


def port_number(endpoint: Node) -> int:
    return (endpoint.parent or endpoint).cell("reg") or 0


def remote(tree: Tree, endpoint: Node | None) -> Node | None:
    return tree.follow(endpoint, "remote-endpoint") if endpoint else None


def peer(tree: Tree, endpoint: Node | None) -> Node | None:
    """The device at the other end of the link."""
    far = remote(tree, endpoint)
    return owner(far) if far else None
