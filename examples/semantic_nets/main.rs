//! The five queries of Baek's 1986 thesis, on a generated family and a generated school.

mod nets;

use girl::{Graph, Rows, Value};
use nets::{Family, School};

fn print(g: &Graph, question: &str, about: &[Value], rows: Rows<'_, (Value,)>) {
    let shown = |values: &[Value]| {
        Vec::from_iter(values.iter().map(|&it| g.show(it).to_string())).join(" ")
    };
    println!(
        "{question} {}: {}",
        shown(about),
        shown(&rows.values(|(it,)| it))
    );
}

fn main() -> girl::Result<()> {
    let family = Family::generate(1);
    let has_both = |&&it: &&Value| {
        family
            .cousins(it)
            .next()
            .and(family.grandchildren(it).next())
            .is_some()
    };
    let person = *family
        .people
        .iter()
        .find(has_both)
        .expect("the net has several generations");
    print(&family.g, "cousins of", &[person], family.cousins(person));
    print(
        &family.g,
        "grandchildren of",
        &[person],
        family.grandchildren(person),
    );

    let school = School::generate(1)?;
    let enrolment @ [student, subject, semester] = school.enrolments[0];
    print(
        &school.g,
        "professor of",
        &[subject, semester],
        school.class_professor(subject, semester),
    );
    print(
        &school.g,
        "professors of",
        &[student],
        school.student_professors(student),
    );
    print(
        &school.g,
        "grade of",
        &enrolment,
        school.student_grades(enrolment),
    );
    println!(
        "\nThe plan for the grade:\n{}",
        school.student_grades(enrolment).plan()
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use girl::{Graph, Rows, Value, query};

    use super::nets::{FAMILY_SIZE, Family, SCHOOL_SIZE, School};

    /// The thesis's way: filter all links by a set of values in one place, and pull out the other.
    fn follow(g: &Graph, link: Value, known: &BTreeSet<Value>, forward: bool) -> BTreeSet<Value> {
        let ends = g
            .triples()
            .filter(|it| it.1 == link)
            .map(|(s, _, o)| if forward { (s, o) } else { (o, s) });
        ends.filter(|it| known.contains(&it.0))
            .map(|it| it.1)
            .collect()
    }

    fn set(rows: Rows<'_, (Value,)>) -> BTreeSet<Value> {
        rows.map(|(it,)| it).collect()
    }

    #[test]
    fn the_family_has_its_size_and_its_answers() {
        let family @ Family {
            g,
            parent_of,
            sibling_of,
            ..
        } = &Family::generate(1);
        assert_eq!(
            (query!(g; (?x ? ? OR ? ? ?x)).count(), g.len()),
            FAMILY_SIZE
        );
        for &person in family.people.iter().step_by(9) {
            let (parents, children) = [false, true]
                .map(|way| follow(g, *parent_of, &[person].into(), way))
                .into();
            let aunts = follow(g, *sibling_of, &parents, true);
            assert_eq!(
                set(family.cousins(person)),
                follow(g, *parent_of, &aunts, true)
            );
            assert_eq!(
                set(family.grandchildren(person)),
                follow(g, *parent_of, &children, true)
            );
        }
    }

    #[test]
    fn the_school_has_its_size_and_its_answers() -> girl::Result<()> {
        let mut school = School::generate(1)?;
        assert_eq!(query!(school.g; ?s ?l ?o).count(), SCHOOL_SIZE.1);
        for enrolment @ [student, subject, semester] in
            school.enrolments.clone().into_iter().step_by(100)
        {
            let class = school.g.term(subject, school.term, semester)?;
            let (taken, g) = (school.g.term(student, school.course, class)?, &school.g);
            let classes = follow(g, school.course, &[student].into(), true);
            assert_eq!(
                set(school.class_professor(subject, semester)),
                follow(g, school.teaches, &[class].into(), false)
            );
            assert_eq!(
                set(school.student_professors(student)),
                follow(g, school.teaches, &classes, false)
            );
            assert_eq!(
                set(school.student_grades(enrolment)),
                g.list(taken, school.grade).collect()
            );
        }
        Ok(())
    }
}
