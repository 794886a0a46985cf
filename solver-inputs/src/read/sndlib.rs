//! An SNDlib network, from either of its two notations.

use super::Document;
use super::hints::Hints;
use super::tree::Element;
use super::units::{Measure, Sizing};
use crate::network::Network;
use crate::network::given_route::GivenRoute;
use crate::network::topology::{Link, Node};
use crate::network::traffic::{Request, gbps_in};
use solver_check::internal::{Result, setting};
use solver_check::message;

pub(super) fn read(root: &Element, hints: &Hints, document: &mut Document) -> Result<()> {
    let structure = root.need("networkStructure")?;
    let listed = structure.need("nodes")?;
    let mut nodes: Vec<Node> =
        structure.all("nodes").flat_map(|nodes| nodes.all("node")).map(node).collect::<Result<_>>()?;
    // The native notation does not say which kind it has, but pixels give themselves away.
    let off_the_globe = nodes.iter().filter_map(|node| node.position).any(|(x, y)| x.abs() > 180.0 || y.abs() > 90.0);
    if off_the_globe || listed.text_of(&["coordinatesType"]).is_none_or(|kind| kind != "geographical") {
        let had_any = nodes.iter().any(|node| node.position.is_some());
        for node in &mut nodes {
            // Pixels count downwards.
            node.drawn_at = node.position.take().map(|(x, y)| (x, -y));
        }
        if had_any {
            document
                .account
                .push("lengths: none, since the coordinates are pixels (coordinatesType is not geographical)");
        }
    }
    let links = structure.all("links").flat_map(|links| links.all("link")).map(link).collect::<Result<_>>()?;
    document.network = Some(Network::new(nodes, links, None)?);

    let unit = root.get("meta").and_then(|meta| meta.text_of(&["unit"]));
    let stated = unit
        .zip(unit.and_then(gbps_in))
        .map(|(unit, gbps)| (Measure::Rate(gbps), message!("{unit}, converted to Gb/s")));
    if let Some(unit) = unit.filter(|_| stated.is_none() && hints.unit.is_none()) {
        let doubt = message!(
            "the unit {unit:?} is not a bit rate known here, so values are taken as Gb/s (see {})",
            setting("unit")
        );
        document.account.warn(doubt);
    }
    document.account.push("not used: the links' capacities, modules and costs");
    let sizing = Sizing::settle(hints, stated, &[], &mut document.account)?;
    let requests: Vec<Request> = root
        .all("demands")
        .flat_map(|demands| demands.all("demand"))
        .map(|demand| request(demand, &sizing))
        .collect::<Result<_>>()?;
    if !requests.is_empty() {
        document.traffic = Some(sizing.traffic(requests, None)?);
    }
    Ok(())
}

fn node(element: &Element) -> Result<Node> {
    let position = |coordinates: &Element| Ok((coordinates.need("x")?.number()?, coordinates.need("y")?.number()?));
    let position: Result<_> = element.get("coordinates").map(position).transpose();
    Ok(Node { position: position?, ..Node::new(element.need_text("id")?) })
}

fn link(element: &Element) -> Result<Link<String>> {
    let link = Link::new(element.need_text("source")?, element.need_text("target")?, &element.place);
    Ok(Link { id: element.text_of(&["id"]).map(Into::into), ..link })
}

fn request(demand: &Element, sizing: &Sizing) -> Result<Request> {
    // The value counts routing units.
    let value = demand.need("demandValue")?.number()? * demand.number_of(&["routingUnit"])?.unwrap_or(1.0);
    let size = sizing.size(value).map_err(|cause| demand.error(cause))?;
    let limit = demand.get("maxPathLength").filter(|limit| limit.text.trim() != "UNLIMITED");
    let route =
        |path: &Element| (GivenRoute::Links(path.all("linkId").map(|link| link.text.trim().into()).collect()), None);
    Ok(Request {
        id: demand.text_of(&["id"]).map(Into::into),
        routes: demand.all("admissiblePaths").flat_map(|paths| paths.all("admissiblePath")).map(route).collect(),
        max_hops: limit.map(Element::number).transpose()?.map(|hops| hops as u64),
        ..Request::new(demand.need_text("source")?, demand.need_text("target")?, size).at(&demand.place)
    })
}
