// Common names from many countries. They tell a column of names under any heading, and make up stand-ins.
// Saved generators draw from these lists by position, so a change to them is a change of format.

const list = (words: string): readonly string[] => words.trim().split(/\s+/);

export const NAMES_BY_SEX = {
  female: list(`
  Abigail Aisha Alice Amara Amelia Ana Andrea Angela Anna Barbara Beatriz Bianca Camille Carmen Carol Catherine
  Chloe Claire Clara Claudia Deepa Diana Elena Elizabeth Emily Emma Esther Eva Farah Fatima Fiona Francesca Giulia
  Grace Greta Hannah Helen Ines Ingrid Irene Isabel Jane Jennifer Jessica Joanna Julia Karen Katarina Laura Leila
  Lena Linda Lisa Lucia Margaret Maria Marie Marta Mary Maya Mei Mina Monica Nadia Naomi Nina Olga Olivia Patricia
  Petra Priya Rachel Rebecca Rosa Ruth Sandra Sara Sarah Sofia Sophie Susan Teresa Vera Yara Yuki Zara Zoe`),
  male: list(`
  Aaron Adam Adrian Ahmed Alberto Alex Amir Andreas Andrew Anton Arjun Arthur Ben Bruno Carlos Charles Chen Chris
  Daniel David Diego Dmitri Edward Elias Eric Felix Frank Gabriel George Hans Haruto Hassan Henry Hugo Ian Ibrahim
  Isaac Ivan Jack Jacob James Jan Javier Jean John Jonas Jorge Jose Joseph Juan Karim Kenji Kevin Kofi Lars Leo Liam
  Lucas Luis Marco Mark Martin Mateo Matthew Michael Miguel Mohammed Nicolas Noah Oliver Omar Oscar Pablo Paul Pedro
  Peter Pierre Rafael Ravi Richard Robert Samuel Simon Stefan Tariq Thomas Tom Victor Wei William Yusuf`),
};

export const GIVEN_NAMES = [...NAMES_BY_SEX.female, ...NAMES_BY_SEX.male];

export const FAMILY_NAMES = list(`
  Abara Abbott Acosta Adeyemi Aldridge Almeida Amato Andersen Arnaud Ashby Aydin Baptiste Barlow Barros Bauer Becker
  Bellamy Benali Bergman Bianchi Blake Boateng Bondar Bowen Brandt Brennan Calder Cardoso Carver Castillo Chandra
  Chapman Choi Colombo Conway Costa Cullen Dahl Dalton Delgado Demir Desai Diallo Dixon Donovan Dubois Dunn Dvorak
  Eklund Ellison Engel Esposito Farrell Faure Ferreira Fischer Fleming Fontaine Foster Fuentes Gallo Garner Gibson
  Girard Goodwin Graf Gupta Haddad Hale Halvorsen Hamid Harper Hartmann Hayashi Hendriks Herrera Holt Horvat Huang
  Ibarra Ingram Iqbal Ito Iyer Jansen Jarvis Jensen Joshi Kamau Kaplan Keller Kemp Kimura Kiss Klein Kovac Kramer
  Lambert Larsen Laurent Lehmann Lindqvist Lowe Lund Mahmoud Malik Marino Mendes Mensah Mercer Molina Moran Mori
  Nair Nakamura Navarro Neumann Nguyen Nielsen Nolan Norris Novak Nowak Obi Okoro Ortega Osborne Owusu Palmer Pavlov
  Pereira Perrin Petrov Pham Popescu Porter Quinlan Rahman Ramos Rao Reeves Ricci Richter Rivera Romano Rowe Roy
  Saito Salazar Santos Sauer Schmid Sharma Sherwood Silva Sinclair Sokolov Soto Sutton Tanaka Thornton Toure Tran
  Underwood Usman Valdez Varga Vaughan Vega Visser Vogel Wagner Walsh Weber Wheeler Winter Wolf Yamada Yates Yilmaz
  Yoon Zamora Zhang Zielinski Zimmer`);

/** Only for telling names, so this list may grow. Without accents, and without those that are mostly places or words. */
const OTHER_GIVEN_NAMES = list(`
  Agnieszka Alain Alejandro Alessandro Ali Amanda Amit Anders Andre Andrzej Anil Anja Anke Ann Anne Anthony Antoine
  Antonio Ashley Astrid Ayse Bernard Bernd Birgit Bjorn Brian Brigitte Camila Carla Celine Chiara Christian Christina
  Christine Christophe Christopher Cristina Daan Daniela Deborah Dieter Dirk Dolores Donald Donna Dorothy Eduardo Elif
  Elke Emre Enrique Erik Ewa Fernanda Fernando Florian Francesco Francisco Francois Francoise Gabriela Gary Giovanni
  Giuseppe Guillaume Gunter Hanna Heike Helene Helga Henrik Ilse Isabelle Jacques Jakub Jana Jason Jeffrey Jens Jeroen
  Jesus Joana Joao Johan Johanna Johannes Jonathan Jorg Joshua Juha Julie Julien Jurgen Karin Karl Katarzyna Kathe
  Kathleen Katrin Kenneth Kimberly Klaus Krzysztof Lea Leon Louis Louise Luca Lukas Magdalena Malgorzata Manon Manuel
  Marc Marcin Marek Mario Markus Martina Mathieu Matteo Matthias Mehmet Melissa Mia Michel Michelle Mikko Mohamed Monika
  Muhammad Mustafa Nancy Natalia Nathalie Nicole Niels Nils Noe Paola Paolo Patrick Paula Paulo Pawel Philippe Pieter
  Pilar Piotr Pooja Rahul Raj Raul Ricardo Roberto Ryan Sabine Sanjay Sanne Sebastian Sergio Sharon Silvia Stefano
  Stephanie Stephen Steven Sunita Susanne Sven Sylvie Theo Thierry Tiago Tim Timothy Tobias Tomas Tomasz Ursula Ute Uwe
  Valentina Valerie Willem Wolfgang Zeynep`);
const KNOWN = new Set([...GIVEN_NAMES, ...OTHER_GIVEN_NAMES].map((name) => name.toLowerCase()));

/** Takes a word in lower case and without accents. */
export const isGivenName = (word: string): boolean => KNOWN.has(word);

/** What may stand before a name. */
export const TITLE =
  /^(?:(?:dr|dra|prof|mr|mrs|ms|mx|miss|doctor|nurse|herr|frau|mme|mlle|sr|sra|dott|dhr|mevr)(?:\. ?| )(?:med\. )?)+/i;
