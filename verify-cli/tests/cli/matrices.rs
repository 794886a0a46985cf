//! Matrices of links and of traffic, with and without labels.

use crate::inputs::{NORDIC, NUMBERED, is_refused, means};

#[test]
fn a_matrix_is_a_network_too() {
    let demands = "source,target,slots\n0,2,4\n0,1,3\n";
    means("0 1 1\n1 0 1\n1 1 0\n", demands, "", 4, &[]);
    means("3\n0 10 90\n10 0 10\n90 10 0\n", demands, "--metric km", 7, &[]);
    means("0 10 90 0\n10 0 10 0\n90 10 0 5\n0 0 5 0\n", demands, "--metric km", 7, &[]);
}

#[test]
fn numbers_around_a_blank_diagonal_are_labels_or_values_by_the_evidence() {
    let demands = "source,target,slots\n0,2,4\n0,1,3\n";
    means(",0,1,2\n0,,10,90\n1,10,,10\n2,90,10,\n", demands, "--metric km", 7, &["3 nodes"]);
    means(",90,10\n90,,10\n10,10,\n", demands, "--metric km", 7, &["3 nodes"]);
    is_refused(",10,90\n10,,10\n90,10,\n", demands, "", &["line 1", "ids or lengths"]);
    means("id,10,20,90\n10,,5,\n20,5,,7\n90,,7,\n", "", "--rates 50", 2, &["3 nodes"]);
    means(NUMBERED, ",0,1\n0,,200\n1,100,\n", "", 6, &["2 demands"]);
    means(NUMBERED, ",0,1,2\n0,,200,50\n1,100,,\n", "", 7, &["3 demands"]);
    means(NUMBERED, ",0,2\n1,,50\n2,400,\n", "", 9, &["2 demands"]);
    means(NUMBERED, "0,1,2\n,,\n,,100\n400,,\n", "", 10, &["2 demands"]);
    means("2,0,1\n,90,10\n,,10\n,,\n", demands, "--metric km", 7, &["3 nodes, 3 links"]);
    means("source,target\n0,1\n", ",50\n100,\n", "", 3, &["2 demands"]);
    means(NUMBERED, "nan 100 50\n200 nan nan\nnan 400 nan\n", "", 9, &["4 demands"]);
    means("1,0,2\n0,10,10\n10,0,90\n10,90,0\n", demands, "--metric km", 7, &["3 nodes, 3 links"]);
    means(
        "source,target\n1,2\n2,3\n3,4\n",
        "  1 2 4\n1 nan nan 50\n3 400 nan nan\n4 nan 100 nan\n",
        "",
        11,
        &["3 demands"],
    );
}

#[test]
fn partial_and_doubled_traffic_matrices() {
    means(NORDIC, "source,Gävle,Turku\nOslo,100,250\n", "", 7, &[]);
    means(NORDIC, ",Oslo,Gävle,Turku\nOslo,,100,250\nGävle,,,50\nTurku,,,\n", "", 7, &[]);
    means(NORDIC, ",Oslo,Gävle,Turku\nOslo,900,100,250\nGävle,0,0,50\nTurku,0,0,0\n", "", 7, &["warning", "diagonal"]);
    means(NORDIC, ",OSLO,Gävle,Turku\nOslo,0,100,250\nGävle,0,0,50\nTurku,0,0,0\n", "", 7, &[]);
    let both_ways = ",Oslo,Gävle,Turku\nOslo,0,100,250\nGävle,100,0,50\nTurku,250,50,0\n";
    means(NORDIC, both_ways, "", 14, &["warning", "--symmetric"]);
    means(NORDIC, both_ways, "--symmetric", 7, &[]);
}

#[test]
fn blank_rows_alone_are_no_matrix() {
    is_refused(",,,\n", "", "", &["no rows"]);
    means(NUMBERED, "source,target,gbps\n,,\n,,\n,,\n", "", 0, &["0 demands"]);
}

#[test]
fn links_that_differ_from_their_reverse_are_named() {
    let matrix = ",A,B,C\nA,0,5,7\nB,5,0,9\nC,0,9,0\n";
    means(matrix, "source,target,slots\nA,B,2\n", "", 2, &["warning", "not symmetric", "\"A\" to \"C\""]);
}
