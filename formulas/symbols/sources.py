"""The references that several formulas share."""

CHOW = "Chow SC, Shao J, Wang H. Sample Size Calculations in Clinical Research, 2nd ed, 2008"
CHOW_AND_LIU = (
    "Chow SC, Liu JP. Design and Analysis of Bioavailability and Bioequivalence Studies, 3rd ed, "
    "2009"
)
COCHRAN = "Cochran WG. Sampling Techniques, 3rd ed, 1977"
COHEN = "Cohen J. Statistical Power Analysis for the Behavioral Sciences, 2nd ed, 1988"
DEMIREL_2010 = "Demirel N, Gürler S. Kafkas Univ Vet Fak Derg 2010;16(2):205-11"
DEMIREL_2016 = "Demirel N, Ege Oruç Ö, Gürler S. Türkiye Klinikleri J Biostat 2016;8(1):36-44"
FLEISS = "Fleiss JL, Levin B, Paik MC. Statistical Methods for Rates and Proportions, 3rd ed, 2003"
GRJIBOVSKI = (
    "Grjibovski AM, Gorbatova MA, Narkevich AN, Vinogradov KA, 2020, "
    "doi:10.22328/2413-5747-2020-6-3-76-83"
)
JULIOUS = "Julious SA. Statistics in Medicine 2004;23:1921-86"
LWANGA = "Lwanga SK, Lemeshow S. Sample Size Determination in Health Studies, WHO, 1991"
MACHIN = (
    "Machin D, Campbell MJ, Tan SB, Tan SH. Sample Size Tables for Clinical Studies, 3rd ed, 2009"
)
TEKINDAL = "Tekindal MA, Yazıcı AC. Türkiye Klinikleri J Biostat 2016;8(1):53-81"
WILSON = "Wilson EB. J Am Stat Assoc 1927;22:209-12"
FAUL_2007 = "Faul F, Erdfelder E, Lang AG, Buchner A. Behavior Research Methods 2007;39:175-91"
FAUL_2009 = "Faul F, Erdfelder E, Buchner A, Lang AG. Behavior Research Methods 2009;41:1149-60"
