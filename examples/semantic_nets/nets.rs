//! Random nets of the two kinds in Baek's 1986 thesis, and its five queries. At scale 1 they have its sizes.

use fastrand::Rng;
use girl::{Graph, Rows, Value, girl, query};

/// Objects and links.
pub const FAMILY_SIZE: (usize, usize) = (482, 1667);
pub const SCHOOL_SIZE: (usize, usize) = (192, 2931);

fn named(g: &mut Graph, kind: &str, count: usize) -> Vec<Value> {
    (0..count)
        .map(|number| g.define(format!("{kind}{number}")).unwrap())
        .collect()
}

pub struct Family {
    pub g: Graph,
    /// Parents come before their children.
    pub people: Vec<Value>,
    pub parent_of: Value,
    pub sibling_of: Value,
}

impl Family {
    pub fn generate(scale: usize) -> Self {
        let (mut g, mut random) = (Graph::new(), Rng::with_seed(1986));
        girl! { g; DEFINE sex, male, female, parent_of, sibling_of; }
        let people = named(&mut g, "person", FAMILY_SIZE.0 * scale - 2);
        for (&person, kind) in people.iter().zip([male, female].into_iter().cycle()) {
            girl! { g; person sex kind; }
        }
        let (mut links, mut unplaced) = (Vec::new(), people.len());
        while g.len() + links.len() < FAMILY_SIZE.1 * scale {
            let children = &people[unplaced - random.usize(1..=5)..unplaced];
            unplaced -= children.len();
            // Among the nearest elders, so that generations are deep and cousins many.
            let parents = [0, 1].map(|odd| people[((unplaced - random.usize(2..40)) & !1) + odd]);
            for &child in children {
                links.extend(parents.map(|parent| (parent, parent_of, child)));
                links.extend(
                    children
                        .iter()
                        .filter(|&&it| it != child)
                        .map(|&it| (child, sibling_of, it)),
                );
            }
        }
        links.truncate(FAMILY_SIZE.1 * scale - g.len());
        for (source, link, sink) in links {
            girl! { g; source link sink; }
        }
        Self {
            g,
            people,
            parent_of,
            sibling_of,
        }
    }

    pub fn cousins(&self, child: Value) -> Rows<'_, (Value,)> {
        let Self {
            g,
            parent_of,
            sibling_of,
            ..
        } = self;
        query!(g; ?_parent parent_of child, ?_parent sibling_of ?_aunt, ?_aunt parent_of ?cousin)
    }

    pub fn grandchildren(&self, person: Value) -> Rows<'_, (Value,)> {
        let Self { g, parent_of, .. } = self;
        query!(g; person parent_of ?_child, ?_child parent_of ?grandchild)
    }
}

pub struct School {
    pub g: Graph,
    /// A student, a subject and a semester for each grade.
    pub enrolments: Vec<[Value; 3]>,
    pub term: Value,
    pub teaches: Value,
    pub course: Value,
    pub grade: Value,
}

impl School {
    pub fn generate(scale: usize) -> girl::Result<Self> {
        let (mut g, mut random) = (Graph::new(), Rng::with_seed(1986));
        girl! { g; DEFINE term, teaches, course, grade, room; }
        let (semesters, grades) = (named(&mut g, "semester", 14), named(&mut g, "grade", 5));
        let [subjects, professors, rooms] = [("subject", 15), ("professor", 57), ("room", 17)]
            .map(|(kind, count)| named(&mut g, kind, count * scale));
        let students = named(
            &mut g,
            "student",
            (SCHOOL_SIZE.0 - 15 - 57 - 17) * scale - 14 - 5,
        );
        let mut any = |values: &[Value]| values[random.usize(..values.len())];

        // A class is three links and an enrolment two, so nine classes a subject leave an even number.
        let mut classes = Vec::new();
        for (number, &subject) in subjects.iter().enumerate() {
            for &semester in semesters.iter().cycle().skip(number % 14).take(9) {
                let class = g.term(subject, term, semester)?;
                let teaching = g.term(any(&professors), teaches, class)?;
                g.affirm(teaching, room, any(&rooms))?;
                classes.push((class, subject, semester));
            }
        }
        let mut enrolments = Vec::new();
        while 3 * classes.len() + 2 * enrolments.len() < SCHOOL_SIZE.1 * scale {
            let (class, subject, semester) = classes[random.usize(..classes.len())];
            let student = students[random.usize(..students.len())];
            if g.truth(student, course, class)?.is_none() {
                let enrolment = g.term(student, course, class)?;
                g.affirm(enrolment, grade, grades[random.usize(..grades.len())])?;
                enrolments.push([student, subject, semester]);
            }
        }
        Ok(Self {
            g,
            enrolments,
            term,
            teaches,
            course,
            grade,
        })
    }

    pub fn class_professor(&self, subject: Value, semester: Value) -> Rows<'_, (Value,)> {
        let Self {
            g, term, teaches, ..
        } = self;
        query!(g; ?professor teaches [subject term semester])
    }

    pub fn student_professors(&self, student: Value) -> Rows<'_, (Value,)> {
        let Self {
            g, course, teaches, ..
        } = self;
        query!(g; student course ?_class, ?professor teaches ?_class)
    }

    pub fn student_grades(&self, [student, subject, semester]: [Value; 3]) -> Rows<'_, (Value,)> {
        let Self {
            g,
            term,
            course,
            grade,
            ..
        } = self;
        query!(g; [student course [subject term semester]] grade ?grade)
    }
}
